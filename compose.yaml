# Untested: this file has not been run through a Docker engine.
# A hub with its embedded database, behind Caddy, which obtains the certificate. `foyer init` writes .env.
services:
  hub:
    build: .
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: 3000
      FOYER_DATA_DIR: /data
      FOYER_TRUSTED_PROXIES: 172.30.0.2
      # For Apple, uncomment this and the second volume. The file must be readable by user 1000.
      # APPLE_PRIVATE_KEY_FILE: /run/apple.p8
    volumes:
      - data:/data
      # - ${APPLE_PRIVATE_KEY_FILE}:/run/apple.p8:ro
    networks:
      inner:
        ipv4_address: 172.30.0.3
    init: true
    shm_size: 256mb
    stop_grace_period: 40s
    restart: unless-stopped

  proxy:
    image: caddy:2
    command: caddy reverse-proxy --from ${FOYER_ORIGIN:?run foyer init first} --to hub:3000
    ports: ["80:80", "443:443"]
    volumes:
      - certificates:/data
    networks:
      inner:
        ipv4_address: 172.30.0.2
    restart: unless-stopped

networks:
  inner:
    ipam:
      config:
        - subnet: 172.30.0.0/24

volumes:
  data:
  certificates:
