FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 \
    PLANWELL_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/var/cache/planwell

RUN useradd --create-home --uid 10001 planwell \
    && install --directory --owner planwell /data /var/cache/planwell

COPY . /src
RUN pip install --no-cache-dir --constraint /src/constraints.txt /src

USER planwell
WORKDIR /data
RUN planwell warm-up

EXPOSE 8000
CMD ["planwell", "serve", "--host", "0.0.0.0"]
