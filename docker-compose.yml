# Set FRESHSHELF_API_KEYS and POSTGRES_PASSWORD, then: docker compose up --build --scale worker=4
x-freshshelf: &freshshelf
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 45s
  depends_on:
    database:
      condition: service_healthy

x-store: &store
  FRESHSHELF_DATABASE_URL: postgresql://freshshelf@database/freshshelf
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}

services:
  api:
    <<: *freshshelf
    command: [serve, --no-worker, --host, 0.0.0.0]
    environment:
      <<: *store
      FRESHSHELF_API_KEYS: ${FRESHSHELF_API_KEYS:?Set FRESHSHELF_API_KEYS}
    ports:
      - 8000:8000

  worker:
    <<: *freshshelf
    command: [worker]
    environment: *store
    deploy:
      replicas: 2
    healthcheck:
      disable: true # It has no port. The API's freshshelf_workers metric counts live workers.

  database:
    image: postgres:17
    restart: unless-stopped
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
