FROM python:3.11-slim

ENV ESCORTOPS_DATA_DIR=/data NUMBA_CACHE_DIR=/var/cache/escortops PYTHONUNBUFFERED=1
COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -r /src \
    && useradd --system escortops \
    && install -d -o escortops -m 700 /data /var/cache/escortops
USER escortops
# Compile the planner's kernel now, so that a new container is ready at once.
RUN python -c "from dispatch.planner import warm_up; warm_up()"

EXPOSE 8000
CMD ["granian", "escortops.wsgi:application", "--interface", "wsgi", "--host", "0.0.0.0", \
     "--workers", "2", "--blocking-threads", "4", "--backpressure", "4096"]
