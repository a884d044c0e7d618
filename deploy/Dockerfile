# From the project's root: docker build -f deploy/Dockerfile -t ridgematch .
FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/ridgematch
RUN /opt/ridgematch/bin/pip install --no-cache-dir "/source[documents,postgres,server]"
RUN /opt/ridgematch/bin/ridgematch warm-up --portable

FROM python:3.11-slim
COPY --from=build /opt/ridgematch /opt/ridgematch
RUN install -d -o 10001 -g 10001 -m 700 /data
ENV PATH=/opt/ridgematch/bin:$PATH HOME=/tmp
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s \
    CMD python -c "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/health')"
ENTRYPOINT ["ridgematch"]
CMD ["serve", "people.db", "--host", "0.0.0.0"]
