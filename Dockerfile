FROM python:3.11-slim

# For names in Chinese, Japanese, Korean, Thai and other scripts, in printed reports.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-noto-cjk fonts-noto-core \
    && rm -r /var/lib/apt/lists/*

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
