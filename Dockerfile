# Building the page takes Node and its packages, which stay out of the image.
FROM python:3.12-slim AS build
COPY . /src
RUN pip wheel --no-deps --wheel-dir /wheels /src

FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 \
    PLANWELL_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/var/cache/planwell

RUN useradd --create-home --uid 10001 planwell \
    && install --directory --owner planwell /data /var/cache/planwell

COPY --from=build /wheels /src/constraints.txt /wheels/
RUN pip install --no-cache-dir --constraint /wheels/constraints.txt /wheels/*.whl

USER planwell
WORKDIR /data
RUN planwell warm-up

EXPOSE 8000
CMD ["planwell", "serve", "--host", "0.0.0.0"]
