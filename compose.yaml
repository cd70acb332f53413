# A whole deployment on one machine. docs/deployment.md says what to put in .env.
name: fairroute

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://fairroute:${POSTGRES_PASSWORD:?set it in .env}@postgres/fairroute
    REDIS_URL: redis://redis:6379/0
    FAIRROUTE_SECRET_KEY: ${FAIRROUTE_SECRET_KEY:?set it in .env}
    FAIRROUTE_HOSTS: ${FAIRROUTE_HOSTS:?set it in .env}
    # The port is published to this machine alone, so whoever connects is its proxy.
    FAIRROUTE_TRUSTED_PROXY: "*"
  env_file: .env
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  web:
    <<: *app
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/readyz")
      interval: 30s
      timeout: 10s

  worker:
    <<: *app
    command: [fairroute, worker]
    deploy:
      replicas: 2

  sweeper:
    <<: *app
    command: [fairroute, sweeper]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fairroute
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fairroute]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]  # it holds nothing that needs to outlive it

volumes:
  database:
