import io
import pickle
import random
import subprocess
import sys
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from netbill.model.errors import NetbillError, UsageError
from netbill.model.sites import Scope
from netbill.model.tables.standing import SITES
from netbill.storage import s3_client
from netbill.storage.folder import open_folder
from netbill.storage.store import Store
from support.bare_stores import commit, never, new_store, nmis, site_parts
from support.s3 import BUCKET, HOST, Answer

SMALLEST_PART = 5 << 20


@pytest.fixture(params=["local", pytest.param("s3", marks=pytest.mark.slow)])
def folder(request, tmp_path):
    return open_folder(tmp_path if request.param == "local" else request.getfixturevalue("s3_url"))


@pytest.fixture
def no_backoff(monkeypatch):
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)


def first(times, wanted, answer):
    """A rule for the proxy: answers the first few requests of a kind itself."""
    seen = []

    def rule(request):
        if wanted(request) and len(seen) < times:
            seen.append(request)
            return answer(request)

    rule.seen = seen
    return rule


def is_commit(request):
    return request.method == "PUT" and request.path.endswith(".json")


def test_both_kinds_of_folder_behave_alike(folder):
    for name, data in {"a/one": b"1", "a/b/é +%.csv": b"22", "ab/empty": b""}.items():
        folder.write(name, data)
        with folder.open(name) as file:
            assert (file.size(), file.read()) == (len(data), data)
    folder = pickle.loads(pickle.dumps(folder))
    assert [(file.name, file.size) for file in folder.list("a")] == [("a/b/é +%.csv", 2), ("a/one", 1)]
    assert [file.name for file in folder.list(after="a/one")] == ["ab/empty"]
    assert folder.list("nothing") == []
    assert (folder.create("c/new", b"first"), folder.create("c/new", b"first")) == (True, False)
    assert [file.name for file in folder.list("c")] == ["c/new"]
    folder.delete("a/one")
    folder.delete("a/one")
    assert (folder.exists("a/one"), folder.exists("c/new"), folder.exists("c")) == (False, True, False)
    for read in (folder.read, folder.open):
        with pytest.raises(FileNotFoundError):
            read("a/one")
    with pytest.raises(NetbillError, match="outside the folder"):
        folder.write("../other", b"")


def test_a_failed_write_leaves_the_old_file(folder):
    folder.write("file", b"old")
    with pytest.raises(ZeroDivisionError), folder.writing("file") as stream:
        stream.write(b"new")
        raise ZeroDivisionError
    assert ([file.name for file in folder.list()], folder.read("file")) == (["file"], b"old")


def test_a_zip_can_be_streamed_out_and_read_back(folder):
    with folder.writing("out.zip") as stream, zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("inner.csv", "a,b\n")
    with folder.open("out.zip") as file:
        assert zipfile.ZipFile(io.BufferedReader(file)).read("inner.csv") == b"a,b\n"


def test_a_url_may_name_one_object(s3_url):
    open_folder(f"{s3_url}/").write("inbox/day.csv", b"100")
    single = open_folder(f"{s3_url}/inbox/day.csv")
    assert (single.exists(""), single.read(""), single.list()) == (True, b"100", [])
    assert not open_folder(f"{s3_url}/inbox").exists("")
    with pytest.raises(UsageError, match="names no bucket"):
        open_folder("s3://")


def test_lists_more_than_a_thousand_keys(s3_url):
    folder, names = open_folder(s3_url), [f"inbox/{n % 3}/{n:04}.csv" for n in range(1010)]
    folder.each(lambda name: folder.write(name, b"x"), names)
    assert [file.name for file in folder.list("inbox")] == sorted(names)


def test_a_large_file_goes_up_in_parts_and_comes_back_in_ranges(s3_url, s3_proxy, monkeypatch):
    monkeypatch.setattr(s3_client, "PART_SIZE", SMALLEST_PART)
    folder, data = open_folder(s3_url), random.Random(1).randbytes(2 * SMALLEST_PART + 7)
    with folder.writing("large") as stream:
        stream.write(data[:100])
        stream.write(data[100:])
        assert stream.tell() == len(data)
        assert not folder.exists("large")
    assert [len(r.body) for r in s3_proxy.requests if "partNumber" in r.path] == [SMALLEST_PART, SMALLEST_PART, 7]
    with folder.open("large") as file:
        file.seek(SMALLEST_PART - 3)
        assert file.read(6) == data[SMALLEST_PART - 3 : SMALLEST_PART + 3]
        file.seek(0)
        assert file.read() == data


def test_an_upload_that_fails_is_aborted(s3_url, s3_server, monkeypatch):
    monkeypatch.setattr(s3_client, "PART_SIZE", SMALLEST_PART)
    folder = open_folder(s3_url)

    def unfinished():
        return s3_server.client().list_multipart_uploads(Bucket=BUCKET, Prefix=folder.key).get("Uploads", [])

    with pytest.raises(KeyboardInterrupt), folder.writing("large") as stream:
        stream.write(bytes(SMALLEST_PART + 1))
        assert len(unfinished()) == 1
        raise KeyboardInterrupt
    assert (unfinished(), folder.list()) == ([], [])


def test_a_file_replaced_while_it_is_read_is_not_spliced(s3_url):
    folder = open_folder(s3_url)
    folder.write("day.csv", b"1" * 300_000)
    with folder.open("day.csv") as file:
        folder.write("day.csv", b"2" * 300_000)
        with pytest.raises(NetbillError, match="replaced while it was being read"):
            file.read()


def test_a_range_of_buckets_takes_one_request_for_its_share_of_the_file(s3_url, s3_proxy):
    store = new_store(s3_url)
    (part,) = site_parts(store.folder, nmis(70_000))
    snapshot, (warm_up, scope, *_) = commit(store, [part]), Scope.split(8)
    snapshot.read(SITES, warm_up)  # reads the footer
    s3_proxy.requests.clear()
    rows = snapshot.read(SITES, scope)
    (request,) = s3_proxy.requests
    start, end = map(int, request.headers["Range"].removeprefix("bytes=").split("-"))
    assert end - start < part.size / 6
    everything = snapshot.read(SITES)
    assert rows == everything.filter(scope.holds(everything["site"].to_numpy()))


def test_throttling_is_retried(s3_url, s3_proxy, no_backoff):
    asked = Counter()

    def throttle(request):
        asked[request.method, request.path] += 1
        return Answer.error(503, "SlowDown") if asked[request.method, request.path] % 3 else None

    s3_proxy.rule = throttle
    store = new_store(s3_url)
    commit(store, site_parts(store.folder))
    assert Store(s3_url).snapshot().read(SITES)["nmi"].to_pylist() == ["7001000000"]
    assert min(asked.values()) >= 3


def test_endless_throttling_ends_after_the_attempts_that_the_user_allows(s3_url, s3_proxy, no_backoff, monkeypatch):
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "3")
    s3_proxy.rule = lambda request: Answer.error(503, "SlowDown")
    with pytest.raises(NetbillError, match=r"SlowDown.*stayed busy"):
        open_folder(s3_url).read("file")
    assert len(s3_proxy.requests) == 3


def test_a_download_cut_short_is_fetched_again(s3_url, s3_proxy):
    def cut(request):
        answer = request.forward()
        return Answer(answer.status, answer.body[:3], answer.headers)

    open_folder(s3_url).write("file", b"0123456789")
    s3_proxy.rule = first(2, lambda request: request.method == "GET", cut)
    assert open_folder(s3_url).read("file") == b"0123456789"
    assert len(s3_proxy.rule.seen) == 2


def test_a_conflicting_request_is_tried_again(s3_url, s3_proxy):
    s3_proxy.rule = first(2, is_commit, lambda request: Answer.error(409, "ConditionalRequestConflict"))
    assert new_store(s3_url).snapshot().number == 1
    assert len(s3_proxy.rule.seen) == 2


def test_a_commit_whose_answer_was_lost_is_not_made_twice(s3_url, s3_proxy, no_backoff):
    store = new_store(s3_url)
    s3_proxy.rule = first(1, is_commit, lambda request: request.forward() and Answer.error(500, "InternalError"))
    commit(store, site_parts(store.folder))
    assert [commit.step for commit in Store(s3_url).snapshot().commits] == ["specs", "load"]
    assert len(s3_proxy.rule.seen) == 1


@pytest.mark.parametrize("manner", ["ignores", "rejects"])
def test_a_server_without_conditional_writes_is_refused(s3_url, s3_proxy, s3_server, manner):
    def careless(request):
        if "If-None-Match" not in request.headers:
            return None
        if manner == "rejects":
            return Answer.error(501, "NotImplemented")
        s3_server.client().put_object(Bucket=BUCKET, Key=request.path.split("/", 2)[2], Body=request.body)
        return Answer(200, b"")

    s3_proxy.rule = careless
    with pytest.raises(NetbillError, match="does not honour conditional writes"):
        new_store(s3_url)
    assert open_folder(s3_url).list() == []


def test_only_one_of_many_creates_wins(folder):
    with ThreadPoolExecutor(3) as pool:
        for name in (f"race/{n}" for n in range(3)):
            won = list(pool.map(folder.create, [name] * 3, [bytes([n]) for n in range(3)]))
            assert won.count(True) == 1
            assert folder.read(name) == bytes([won.index(True)])


RACER = """
import sys
from netbill.storage.store import Store
store = Store(sys.argv[1], sys.argv[2])
base = store.snapshot()
print(flush=True)
input()
for n in range(12):
    base = store.commit(base, "load", facts={"n": n}, conflicts=lambda commit: False)
"""


def test_two_processes_racing_lose_no_commit(folder):
    new_store(folder.url)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    racers = [subprocess.Popen([sys.executable, "-c", RACER, folder.url, user], **pipes) for user in "ab"]
    for racer in racers:
        racer.stdout.readline()  # both now hold the same snapshot
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda racer: racer.communicate(b"\n"), racers))
    commits = Store(folder.url).snapshot().steps("load")
    assert [racer.returncode for racer in racers] == [0, 0]
    for user in "ab":
        assert [commit.facts["n"] for commit in commits if commit.user == user] == list(range(12))


def test_opening_a_long_log_takes_few_requests(s3_url, s3_proxy):
    store = new_store(s3_url)
    snapshot = store.snapshot()
    for _ in range(33):
        snapshot = store.commit(snapshot, "load", conflicts=never)
    s3_proxy.requests.clear()
    assert Store(s3_url).snapshot().commits == snapshot.commits
    assert len(s3_proxy.requests) == 6  # the checkpoint, its last entry, the marker, a listing, entries 33 and 34


def test_errors_say_what_to_check(s3_url, s3_proxy, monkeypatch):
    with pytest.raises(NetbillError, match=r"s3://absent-bucket/store.*NoSuchBucket.*create the bucket"):
        Store("s3://absent-bucket/store").snapshot()
    s3_proxy.rule = lambda request: Answer.error(403, "AccessDenied")
    with pytest.raises(NetbillError, match=r"AccessDenied.*s3:ListBucket"):
        Store(s3_url).snapshot()
    s3_proxy.shutdown()
    s3_proxy.server_close()
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
    with pytest.raises(NetbillError, match=f"cannot reach S3.*{HOST}"):
        Store(s3_url).snapshot()
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    with pytest.raises(NetbillError, match="no S3 credentials"):
        Store(s3_url).snapshot()
    monkeypatch.setenv("AWS_PROFILE", "absent")
    with pytest.raises(NetbillError, match=r"profile \(absent\) could not be found"):
        Store(s3_url).snapshot()


def test_a_profile_gives_the_keys(s3_url, s3_server, tmp_path, monkeypatch):
    open_folder(s3_url).write("file", b"found")
    names = ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY")
    lines = [f"{name.lower()} = {s3_server.environment[name]}" for name in names]
    (tmp_path / "config").write_text("\n".join(["[profile billing]", *lines]))
    for name in names:
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_PROFILE", "billing")
    assert open_folder(s3_url).read("file") == b"found"
