# Airflow on PostgreSQL, a Spark cluster and an S3 server, with an invented network ready to bill.
# Start it with: docker/make-env && docker compose -f docker/compose.yaml up --build
name: netbill

x-s3-keys: &s3-keys
  AWS_ACCESS_KEY_ID: ${S3_ACCESS_KEY:?run docker/make-env first}
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?run docker/make-env first}

x-s3: &s3
  <<: *s3-keys
  AWS_ENDPOINT_URL: http://s3:8333
  AWS_DEFAULT_REGION: us-east-1
  AWS_EC2_METADATA_DISABLED: "true"

x-netbill: &netbill
  image: netbill
  pull_policy: never
  init: true
  restart: unless-stopped

x-airflow: &airflow
  <<: *netbill
  volumes: ["airflow:/var/lib/netbill"]
  depends_on:
    init: { condition: service_completed_successfully }
  environment: &airflow-environment
    <<: *s3
    AIRFLOW_HOME: /var/lib/netbill
    AIRFLOW__API__BASE_URL: http://localhost:8080
    AIRFLOW__API__SECRET_KEY: ${AIRFLOW_API_SECRET:?run docker/make-env first}
    AIRFLOW__API_AUTH__JWT_SECRET: ${AIRFLOW_JWT_SECRET:?run docker/make-env first}
    AIRFLOW__CORE__DAGS_FOLDER: /opt/netbill/dags
    AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
    AIRFLOW__CORE__FERNET_KEY: ${AIRFLOW_FERNET_KEY:?run docker/make-env first}
    AIRFLOW__CORE__LOAD_EXAMPLES: "false"
    AIRFLOW__CORE__PARALLELISM: "3"
    AIRFLOW__CORE__PLUGINS_FOLDER: /opt/netbill/plugins # the console, at /netbill/
    AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS: admin:admin,approver:user
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg://airflow:${POSTGRES_PASSWORD:?run docker/make-env first}@postgres/airflow
    NETBILL_INBOX: s3://netbill/inbox
    NETBILL_MASTER: spark://spark-master:7077
    NETBILL_MONTH: 2023-07 # of a manual run that names none
    NETBILL_NETWORK: evoenergy
    NETBILL_STORE: s3://netbill/store

x-spark-worker: &spark-worker
  <<: *netbill
  command: [spark-worker, "spark://spark-master:7077"]
  environment:
    <<: *s3
    SPARK_WORKER_CORES: "${WORKER_CORES:-1}"
  depends_on:
    init: { condition: service_completed_successfully }
    spark-master: { condition: service_started }

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: airflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run docker/make-env first}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, postgres, --username, airflow]
      interval: 3s
      retries: 40

  s3:
    image: chrislusf/seaweedfs:4.18
    restart: unless-stopped
    entrypoint: [weed]
    # Only the S3 port asks for keys, so the others stay inside the container.
    command:
      - server
      - -s3
      - -dir=/data
      - -ip=127.0.0.1
      - -ip.bind=127.0.0.1
      - -s3.ip.bind=0.0.0.0
      - -s3.port.iceberg=0
      - -master.peers=none
      - -master.telemetry=false
      - -master.volumeSizeLimitMB=1024
      - -volume.max=100
    environment: *s3-keys
    volumes: ["s3:/data"]
    ports: ["127.0.0.1:8333:8333"]

  # Builds the image, and runs to its end before the others start.
  init:
    <<: *airflow
    build: { context: .., dockerfile: docker/Dockerfile }
    pull_policy: build
    restart: "no"
    command: [init]
    environment:
      <<: *airflow-environment
      ADMIN_PASSWORD: ${ADMIN_PASSWORD:?run docker/make-env first}
      APPROVER_PASSWORD: ${APPROVER_PASSWORD:?run docker/make-env first}
      DEMO_SITES: "${DEMO_SITES:-1000}"
    depends_on:
      postgres: { condition: service_healthy }
      s3: { condition: service_started }

  spark-master:
    <<: *netbill
    command: [spark-master, --host, spark-master, --webui-port, "8081"]
    ports: ["127.0.0.1:8081:8081"]
    depends_on:
      init: { condition: service_completed_successfully }

  spark-worker-1: *spark-worker
  spark-worker-2: *spark-worker

  api-server:
    <<: *airflow
    command: [airflow, api-server, --host, 0.0.0.0]
    ports: ["127.0.0.1:8080:8080"]

  dag-processor:
    <<: *airflow
    command: [airflow, dag-processor]

  # Runs the tasks too, so it is Spark's driver. Their logs are on the shared volume.
  scheduler:
    <<: *airflow
    command: [airflow, scheduler, --skip-serve-logs]

volumes:
  airflow:
  postgres:
  s3:
