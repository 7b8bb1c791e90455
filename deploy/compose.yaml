name: gasworks

x-gasworks: &gasworks
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: .env
  environment:
    GASWORKS_HOSTS: ${GASWORKS_HOSTS:?Set it in deploy/.env}
    DATABASE_URL: postgresql://gasworks:${POSTGRES_PASSWORD:?Set it in deploy/.env}@postgres/gasworks
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in deploy/.env}@redis:6379/0
  volumes: ["home:/var/lib/gasworks"]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  restart: unless-stopped
  depends_on:
    init: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  init:
    <<: *gasworks
    command: gasworks init
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *gasworks
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 30s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *gasworks
    command: celery -A gasworks worker --concurrency 2 --loglevel INFO
    stop_grace_period: 5m
    healthcheck:
      test: [CMD-SHELL, "celery -A gasworks inspect ping --timeout 10 --destination celery@$$HOSTNAME"]
      interval: 2m
      timeout: 30s
      start_period: 30s

  beat:
    <<: *gasworks
    command: celery -A gasworks beat --loglevel INFO
    healthcheck:
      # It saves its schedule after sending tasks, and one falls due every five minutes.
      test: [CMD-SHELL, "find . -maxdepth 1 -name 'beat-schedule*' -mmin -15 | grep -q ."]
      interval: 2m
      start_period: 30s

  postgres:
    image: postgres:17
    # Otherwise its log would quote the rows and statements that fail.
    command: postgres -c log_error_verbosity=terse -c log_min_error_statement=panic
    environment:
      POSTGRES_USER: gasworks
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in deploy/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 256m
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gasworks]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7
    # It need keep nothing: the database knows what work is unfinished.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in deploy/.env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in deploy/.env}
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s

volumes:
  home:
  database:
