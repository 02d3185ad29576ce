# One image for Airflow and for Spark's master and workers, so that all have the same Python and the same netbill.
FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends openjdk-17-jre-headless procps \
    && rm -rf /var/lib/apt/lists/*

COPY . /opt/netbill
WORKDIR /opt/netbill
RUN pip install --no-cache-dir -c constraints.txt ".[console,postgres]" \
    && useradd --create-home --uid 50000 netbill \
    && install -d -o netbill /var/lib/netbill

USER netbill
WORKDIR /home/netbill
ENTRYPOINT ["/opt/netbill/docker/service"]
