# Settings come from a file .env beside this one; see docs/hosting.md. No secret has a default.

x-keycomp: &keycomp
  build: .
  restart: unless-stopped
  init: true
  volumes:
    - data:/data
  environment:
    SECRET_KEY: ${SECRET_KEY:?Set SECRET_KEY in .env}
    DATABASE_URL: postgres://keycomp:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/keycomp
    REDIS_URL: redis://redis/0
    KEYCOMP_URL: ${KEYCOMP_URL:?Set KEYCOMP_URL in .env}
    KEYCOMP_ALLOWED_HOSTS: ${KEYCOMP_ALLOWED_HOSTS:-}
    # A proxy on this machine reaches the web server from the gateway of the network below.
    KEYCOMP_TRUSTED_PROXY: ${KEYCOMP_TRUSTED_PROXY:-${KEYCOMP_NETWORK:-172.30.213}.1}
    KEYCOMP_QUEUE: ${KEYCOMP_QUEUE:-}
    KEYCOMP_JOB_SECONDS: ${KEYCOMP_JOB_SECONDS:-}
    EMAIL_URL: ${EMAIL_URL:-}
    KEYCOMP_MAIL_FROM: ${KEYCOMP_MAIL_FROM:-}
    KEYCOMP_API_RATE: ${KEYCOMP_API_RATE:-}
    KEYCOMP_DEBUG: ${KEYCOMP_DEBUG:-}

services:
  web:
    <<: *keycomp
    command: keycomp serve --host 0.0.0.0 --port 8000 --no-scheduler
    ports:
      - 127.0.0.1:8000:8000  # for a proxy on this machine, which ends TLS
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: python -c "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"
      interval: 15s
      start_period: 60s

  worker:
    <<: *keycomp
    command: keycomp worker
    stop_grace_period: 2m
    depends_on:
      web: {condition: service_healthy}  # it has migrated the database
    healthcheck:
      test: celery --app keycomp.celery inspect ping --destination "celery@$$(hostname)" --timeout 10
      interval: 60s
      start_period: 30s

  scheduler:
    <<: *keycomp
    command: keycomp scheduler
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: find "$$KEYCOMP_DATA_DIR/scheduler-alive" -mmin -1 | grep -q .
      interval: 30s
      start_period: 30s

  postgres:
    image: postgres:15
    restart: unless-stopped
    volumes:
      - postgres:/var/lib/postgresql/data
    environment:
      POSTGRES_USER: keycomp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username keycomp
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s

networks:
  default:
    ipam:
      config:
        - subnet: ${KEYCOMP_NETWORK:-172.30.213}.0/24
          gateway: ${KEYCOMP_NETWORK:-172.30.213}.1

volumes:
  data:
  postgres:
  redis:
