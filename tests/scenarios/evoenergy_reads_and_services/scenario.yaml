# One read of 910 kWh over 91 days, across 1 July, ten de-energised days and a transfer. It is billed in August, and each
# service in the month of its date, to that day's retailer.
network: evoenergy
months: 2023-07..2023-08
