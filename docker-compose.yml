# The API needs a password for PostgreSQL and a first key before it starts: see docs/guides/operations.md.
name: planwell

x-planwell: &planwell
  build: .
  init: true
  env_file:
    - path: planwell.env
      required: false
  environment:
    PLANWELL_DATABASE_URL: postgresql://planwell@postgres/planwell
    PLANWELL_BROKER_URL: redis://redis:6379/0
    # Apart from the URL, so that it needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your choice}

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  migrate:
    <<: *planwell
    command: [planwell, migrate]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *planwell
    command: [planwell, serve, --host, 0.0.0.0]
    depends_on: *after-migration
    ports:
      - 127.0.0.1:8000:8000
    stop_grace_period: 20s
    restart: unless-stopped
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 5s
      start_period: 20s

  worker:
    <<: *planwell
    command: [planwell, worker]
    depends_on: *after-migration
    restart: unless-stopped
    stop_grace_period: 20s

  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: planwell
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your choice}
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, planwell]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    volumes:
      - redis:/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

volumes:
  postgres:
  redis:
