# A whole deployment on one machine. docs/deployment.md says what to put in .env.
name: fairroute

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  env_file: [compose.env, .env]  # the later one wins
  environment:
    # Beside the URL and not in it, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    FAIRROUTE_SECRET_KEY: ${FAIRROUTE_SECRET_KEY:?set it in .env}
    FAIRROUTE_HOSTS: ${FAIRROUTE_HOSTS:?set it in .env}
    FAIRROUTE_WORKERS: ${FAIRROUTE_WORKERS:-2}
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
      replicas: ${FAIRROUTE_WORKERS:-2}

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
