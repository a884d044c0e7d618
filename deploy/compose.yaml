# The service with an encrypted gallery in PostgreSQL, behind TLS. See docs/deploying.md.
name: ridgematch

services:
  proxy:
    image: caddy:2
    restart: unless-stopped
    depends_on:
      service: {condition: service_healthy}
    environment:
      DOMAIN: ${DOMAIN:-localhost}
    ports: ["80:80", "443:443"]
    networks: [outside, inside]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data

  service:
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: >
      serve postgresql:///people --host 0.0.0.0
      --tokens /run/secrets/tokens --audit /data/audit.log --max-failures 5
    restart: unless-stopped
    depends_on:
      database: {condition: service_healthy}
    environment:
      PGHOST: database
      PGUSER: ridgematch
      PGPASSWORD: ${POSTGRES_PASSWORD:?put it into deploy/.env}
      RIDGEMATCH_KEY: ${RIDGEMATCH_KEY:?put it into deploy/.env}
    secrets: [tokens]
    networks: [inside]
    volumes: ["audit:/data"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 160s  # it finishes its requests first

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_DB: people
      POSTGRES_USER: ridgematch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it into deploy/.env}
    healthcheck:
      # Over TCP, as the server that sets up a new database listens only on its socket.
      test: pg_isready --host 127.0.0.1 --username ridgematch --dbname people
      interval: 5s
    networks: [inside]
    volumes: ["people:/var/lib/postgresql/data"]

networks:
  outside:
  inside: {internal: true}

secrets:
  tokens: {file: ./tokens}

volumes:
  audit:
  certificates:
  people:
