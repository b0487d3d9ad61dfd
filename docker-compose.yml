# Set FRESHSHELF_API_KEYS and POSTGRES_PASSWORD, then: docker compose up --build --scale worker=4
x-freshshelf: &freshshelf
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 45s
  depends_on:
    database:
      condition: service_healthy

x-settings: &settings
  FRESHSHELF_DATABASE_URL: postgresql://freshshelf@database/freshshelf
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
  FRESHSHELF_KERNELS: ${FRESHSHELF_KERNELS:-portable}
  # Each of these is passed on if it is set.
  FRESHSHELF_LOG_FORMAT:
  FRESHSHELF_JOB_SLOTS:
  FRESHSHELF_JOB_RETENTION_SECONDS:
  FRESHSHELF_WORKER_TIMEOUT_SECONDS:
  FRESHSHELF_MAX_BODY_BYTES:
  FRESHSHELF_MAX_ITEMS:
  FRESHSHELF_MAX_FACINGS:
  FRESHSHELF_MAX_SHELVES:
  FRESHSHELF_MAX_TABLE_ENTRIES:
  FRESHSHELF_MAX_TABLE_WORK:
  FRESHSHELF_MAX_ORDER_ITEMS:
  FRESHSHELF_MAX_SIMULATED_DAYS:
  FRESHSHELF_MAX_REPLAYED_DAYS:
  FRESHSHELF_MAX_SOLVE_SECONDS:
  FRESHSHELF_MAX_JOB_SECONDS:
  FRESHSHELF_MAX_BATCH_PROBLEMS:
  FRESHSHELF_MAX_QUEUED_JOBS:
  FRESHSHELF_MAX_STORED_BYTES:
  FRESHSHELF_MEMORY_BUDGET_BYTES:
  FRESHSHELF_MAX_HEADER_BYTES:
  FRESHSHELF_MAX_HEADER_SECONDS:
  FRESHSHELF_MAX_STALL_SECONDS:
  FRESHSHELF_MAX_UPLOAD_SECONDS:
  FRESHSHELF_MAX_WAIT_SECONDS:
  FRESHSHELF_MAX_UNREAD_SECONDS:
  FRESHSHELF_MAX_OPEN_REQUESTS:
  FRESHSHELF_MAX_SOLVES:
  FRESHSHELF_SOLVE_THREADS:
  FRESHSHELF_TABLE_THREADS:

services:
  api:
    <<: *freshshelf
    command: [serve, --no-worker, --host, 0.0.0.0]
    environment:
      <<: *settings
      FRESHSHELF_API_KEYS: ${FRESHSHELF_API_KEYS:?Set FRESHSHELF_API_KEYS}
    ports:
      - 8000:8000

  worker:
    <<: *freshshelf
    command: [worker]
    environment: *settings
    deploy:
      replicas: 2
    healthcheck:
      disable: true # It has no port. The API's freshshelf_workers metric counts live workers.

  database:
    image: postgres:17
    restart: unless-stopped
    # An API node opens up to 10, and a worker up to 9 + FRESHSHELF_JOB_SLOTS.
    command: [postgres, -c, max_connections=200]
    environment:
      POSTGRES_USER: freshshelf
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - jobs:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, freshshelf]
      interval: 5s

volumes:
  jobs:
