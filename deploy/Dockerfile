FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/gasworks \
    && /opt/gasworks/bin/pip install --no-cache-dir --constraint /source/requirements.txt /source

FROM python:3.11-slim
RUN useradd --system --home-dir /var/lib/gasworks gasworks \
    && install --directory --owner gasworks --mode 0700 /var/lib/gasworks
COPY --from=build /opt/gasworks /opt/gasworks
ENV PATH=/opt/gasworks/bin:$PATH GASWORKS_HOME=/var/lib/gasworks PYTHONUNBUFFERED=1
USER gasworks
WORKDIR /var/lib/gasworks
CMD ["gasworks", "serve", "--host", "0.0.0.0"]
