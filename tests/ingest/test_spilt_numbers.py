"""A number typed with a comma and no quotes, in every kind of delimited file."""

import pytest

from netbill.model.errors import InputError
from netbill.model.text import Document
from netbill.network.tariff_books import one_shelf
from netbill.pricing.price_lists import read_price_list
from netbill.receivables.sundries import read_sundries
from support.standing import content_of

A = "7001000001"
SITES, SUNDRIES = "nmi,from,to,retailer,authorised_kva", "nmi,date,sundry,amount,reason"


def sundries(text):
    return read_sundries(Document("file", text.encode()))[0]["amount"].to_pylist()


@pytest.mark.parametrize(
    "text",
    [
        f"nmi,month,kva,checked\n{A},2023-01,161,079\n{A},2023-02,150",
        f"nmi,month,kva,checked\n{A},2023-01,1,250.5\n{A},2023-02,150\n{A},2023-03,150,yes",
        f"nmi,month,kva,checked\n{A},2023-01,1,250\n{A},2023-02,150,",
        f"nmi,month,kva,checked\n{A},2023-01,161,079",
        f"nmi,month,kva,checked\n{A},2023-01,161,5\n{A},2023-02,150",
        f"nmi,month,kva,Notes\n{A},2023-01,1,250\n{A},2023-02,150,from the old system",
        f"nmi,month,kva,\n{A},2023-01,1,250",
        f"nmi,month,kva,a,b\n{A},2023-01,1,250,000\n{A},2023-02,150",
        f"{SITES},street\n{A},2023-07-01,2023-07-31,RETA,1,250\n{A},2023-08-01,,RETA,900",
        f"{SITES},connection_units\n{A},2023-07-01,,RETA,161,079",
        f"nmi,date,service,quantity,crew\n{A},2023-07-04,501,1,200\n{A},2023-07-05,501,1",
    ],
)
def test_standing_data_with_a_split_number_is_refused(text):
    with pytest.raises(InputError, match=r":2: column `\w+`: '[\d,.]+' seems to be one number"):
        content_of(text.encode())


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        (f"{SITES},volts\n{A},2023-07-01,,RETA,500,415", "authorised_kva", "500"),
        (f"{SITES},connection_units\n{A},2023-07-01,,RETA,500,120", "authorised_kva", "500"),
        (f"{SITES},tariff,suffix\n{A},2023-07-01,,RETA,500,010,E1", "authorised_kva", "500"),
        (f"nmi,month,kva,note\n{A},2023-01,161.0,079", "kva", 1_610_000),
        (f"nmi;month;kva;note\n{A};2023-01;161;079", "kva", 1_610_000),
    ],
)
def test_two_values_side_by_side_are_read(text, column, expected):
    assert content_of(text.encode())[0][column] == expected


@pytest.mark.parametrize("amount", ["1,250", "$1,250.75", "-$1,250.75", "($1,250.75)", "25,50"])
def test_a_sundry_does_not_take_half_of_its_amount_for_a_reason(amount):
    with pytest.raises(InputError, match=r":2: column `amount`: .* seems to be one number"):
        sundries(f"{SUNDRIES},by\n{A},2023-07-20,adjustment,{amount},Storm")


def test_a_split_price_is_refused(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text(
        "year,tariff,charge,unit,total,page\n2024-25,services,501,$/each,2,109.04\n2024-25,010,fixed,c/day,29"
    )
    with pytest.raises(InputError, match=r":2: column `total`: '2,109\.04' seems to be one number"):
        read_price_list(one_shelf("evoenergy"), path)


@pytest.mark.parametrize(
    ("written", "cents"),
    [
        ("$1,250.75", 125075),
        ("$1,250", 125000),
        ("-$25.00", -2500),
        ("$-25.00", -2500),
        ("($25.00)", -2500),
        ("$ (25.00)", -2500),
        ("25.00-", -2500),
        ("AUD 25", 2500),
        ("1.250,75 $", 125075),
    ],
)
def test_a_sundry_may_wear_a_currency_format(written, cents):
    assert sundries(f'sep=,\nStorm credits\n{SUNDRIES}\n{A},2023-07-20,adjustment,"{written}",Storm') == [cents]


@pytest.mark.parametrize("written", ["$", "-$-25", "(-25)", "US$25", "€25", "$2$5", "$1.005", "1,250"])
def test_a_sundry_whose_amount_is_in_doubt_is_refused(written):
    with pytest.raises(InputError, match=":2: column `amount`"):
        sundries(f'{SUNDRIES}\n{A},2023-07-20,adjustment,"{written}",Storm')
