FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.cache/pip \
    python -m venv /opt/ccttp \
    && /opt/ccttp/bin/pip install --constraint requirements.lock '.[server]'

FROM python:3.11-slim-bookworm
# A new volume takes its owner from the folder that it is mounted on.
RUN useradd --uid 10001 --create-home ccttp \
    && install --directory --owner ccttp --group ccttp /var/cache/ccttp /var/lib/ccttp
COPY --from=build /opt/ccttp /opt/ccttp
ENV PATH=/opt/ccttp/bin:$PATH \
    CCTTP_CACHE_DIR=/var/cache/ccttp \
    CCTTP_DATA_DIR=/var/lib/ccttp
USER 10001
WORKDIR /home/ccttp
EXPOSE 8000
# Run it with CCTTP_API_KEYS set: it refuses to listen on this address without.
CMD ["ccttp", "serve", "--host", "0.0.0.0"]
