FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home keycomp \
    && install --directory --owner keycomp --mode 700 /data

USER keycomp
WORKDIR /data
ENV KEYCOMP_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
CMD ["keycomp", "serve", "--host", "0.0.0.0"]
