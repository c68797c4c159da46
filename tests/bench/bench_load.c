/*
 * Sends whole HTTP requests to a loopback port, one at a time on each of many connections. It is
 * here because wrk cannot show a client certificate. Any answer but 200 ends the run.
 * Usage: bench_load REQUESTS PORT CONNECTIONS TOTAL [tls [CERTIFICATE KEY]]
 */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>

#include <openssl/ssl.h>

#include "corpus.h"

enum {
	MAX_CONNECTIONS = 1024
};

static struct connection {
	BIO *bio;
	double sent_at;
} connections[MAX_CONNECTIONS];
static struct corpus requests;
static size_t sent;
static double *times;

static SSL_CTX *tls_context(char **files)
{
	SSL_CTX *tls = SSL_CTX_new(TLS_client_method());

	need(tls != NULL, "SSL_CTX_new");
	SSL_CTX_set_read_ahead(tls, 1);
	need(files[0] == NULL ||
	             (SSL_CTX_use_certificate_chain_file(tls, files[0]) == 1 &&
	              SSL_CTX_use_PrivateKey_file(tls, files[1], SSL_FILETYPE_PEM) == 1),
	     "the client's certificate");
	return tls;
}

static void dial(struct connection *c, uint16_t port, SSL_CTX *tls, int epoll)
{
	struct sockaddr_in to = { AF_INET, htons(port), { htonl(INADDR_LOOPBACK) }, { 0 } };
	int fd = socket(AF_INET, SOCK_STREAM, 0);

	need(fd >= 0 && connect(fd, (struct sockaddr *)&to, sizeof(to)) == 0, "connect");
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){ EPOLLIN, { .ptr = c } });
	c->bio = BIO_new_socket(fd, BIO_CLOSE);
	if (tls != NULL) {
		c->bio = BIO_push(BIO_new_ssl(tls, 1), c->bio);
		need(BIO_do_handshake(c->bio) == 1, "the handshake");
	}
}

static void send_next(struct connection *c)
{
	struct vrx_span request = requests.texts[sent++ % requests.count];

	c->sent_at = seconds_now();
	need(BIO_write(c->bio, request.ptr, (int)request.len) == (int)request.len, "write");
}

static void read_answer(struct connection *c)
{
	static char answer[1 << 20];

	for (long have = 0, whole = sizeof(answer) - 1; have < whole;) {
		int got = BIO_read(c->bio, answer + have, (int)(whole - have));

		need(got > 0, "read");
		answer[have += got] = '\0';

		const char *body = strstr(answer, "\r\n\r\n");
		const char *length = strstr(answer, "Content-Length:");

		if (body != NULL && length != NULL)
			whole = body + 4 - answer + strtol(length + 15, NULL, 10);
		need(whole < (long)sizeof(answer), "the answer is too long");
	}
	need(strncmp(answer, "HTTP/1.1 200", 12) == 0, answer);
}

static int by_value(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
	need(argc == 5 || argc == 6 || argc == 8, "usage: see the head of bench_load.c");

	size_t width = strtoul(argv[3], NULL, 10), total = strtoul(argv[4], NULL, 10);
	SSL_CTX *tls = argc > 5 ? tls_context(argv + 6) : NULL;
	int epoll = epoll_create1(0);

	need(width > 0 && width <= MAX_CONNECTIONS && width <= total, "the number of connections");
	corpus_read(&requests, argv[1]);
	times = calloc(total, sizeof(*times));
	need(times != NULL, "memory");
	for (size_t i = 0; i < width; i++)
		dial(&connections[i], (uint16_t)strtoul(argv[2], NULL, 10), tls, epoll);

	double start = seconds_now();

	for (size_t i = 0; i < width; i++)
		send_next(&connections[i]);
	for (size_t done = 0; done < total;) {
		struct epoll_event ready[64];
		int count = epoll_wait(epoll, ready, VRX_COUNT(ready), 60000);

		need(count > 0, "no answer in a minute");
		for (int i = 0; i < count; i++) {
			struct connection *c = ready[i].data.ptr;

			read_answer(c);
			times[done++] = seconds_now() - c->sent_at;
			if (sent < total)
				send_next(c);
		}
	}
	printf("rate %f\n", (double)total / (seconds_now() - start));
	qsort(times, total, sizeof(*times), by_value);
	printf("median %f\np99 %f\n", times[total / 2] * 1e3, times[total * 99 / 100] * 1e3);
	return 0;
}
