// SPDX-License-Identifier: GPL-2.0
/*
 * Serves one identity in p11-kit's protocol. Standard input is the listening socket.
 *
 * Each client gets two processes. The signer has the private key, and the front
 * has the client. The front is forked before the key is read and can open no
 * file, so that a flaw in parsing a request does not give the key away.
 */
#define P11_KIT_FUTURE_UNSTABLE_API

#include <err.h>
#include <p11-kit/remote.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"
#include "io/program.h"
#include "token.h"

struct identity {
	const char *name, *credential_path, *certificate_path;
	enum algorithm algorithm;
};

static int run_front(const struct identity *identity, int client, int channel)
{
	static const struct rlimit none;
	CK_FUNCTION_LIST *token;
	struct signer signer;
	struct chain chain;

	/* The signer has said why. */
	if (!signer_connect(&signer, channel))
		return PUFKEY_EXIT_OK;
	chain_load(&chain, identity->certificate_path, signer.public_key);
	token = token_open(identity->name, &signer, &chain);
	chain_free(&chain);
	if (!token || setrlimit(RLIMIT_NOFILE, &none) || setrlimit(RLIMIT_NPROC, &none))
		return PUFKEY_EXIT_NO;
	/* It fails only for the client's faults, and logs those itself. */
	p11_kit_remote_serve_module(token, client, client);
	return PUFKEY_EXIT_OK;
}

static void run_signer(const struct identity *identity, int channel)
{
	struct pufkey_error error;
	EVP_PKEY *key = NULL;
	u8 *credential;
	size_t bytes;

	if (pufkey_file_read(identity->credential_path, SECRET_BYTES, &credential, &bytes,
			     &error)) {
		warnx("no key: %s", error.text);
		return;
	}
	if (bytes == SECRET_BYTES)
		key = derive_key_pair(credential, identity->algorithm);
	pufkey_free(credential);
	if (key)
		signer_serve(channel, key);
	else
		warnx("no key from the %zu bytes of %s; see the log of pufkey-credential.service",
		      bytes, identity->credential_path);
	EVP_PKEY_free(key);
}

static int serve(const struct identity *identity, int client)
{
	int channel[2], status;
	pid_t front;

	/* A front with the listening socket could take other clients. */
	close(STDIN_FILENO);
	signal(SIGCHLD, SIG_DFL);
	front = socketpair(AF_UNIX, SOCK_SEQPACKET, 0, channel) ? -1 : fork();
	if (front < 0) {
		warn("turned a client away");
		return PUFKEY_EXIT_NO;
	}
	close(channel[!front]);
	if (!front)
		return run_front(identity, client, channel[0]);

	close(client);
	run_signer(identity, channel[1]);
	close(channel[1]);
	if (waitpid(front, &status, 0) == front && status)
		warnx("a client's process ended with status %#x", (unsigned int)status);
	return PUFKEY_EXIT_OK;
}

int main(int argc, char **argv)
{
	struct identity identity;

	if (argc != 5)
		errx(PUFKEY_EXIT_USAGE, "usage: token NAME ALGORITHM CREDENTIAL CERTIFICATE <SOCKET");
	identity = (struct identity){
		.name = argv[1], .credential_path = argv[3], .certificate_path = argv[4],
	};
	if (!identity_name_is_valid(identity.name))
		errx(PUFKEY_EXIT_USAGE, "an identity's name has " IDENTITY_NAME_RULE);
	if (!algorithm_parse(&identity.algorithm, argv[2]))
		errx(PUFKEY_EXIT_USAGE, "the algorithm cannot be '%s': it is p256 or ed25519",
		     argv[2]);

	/* No core dump, and no way for a front into the memory of a signer. */
	if (prctl(PR_SET_DUMPABLE, 0))
		err(PUFKEY_EXIT_NO, "cannot protect its memory");
	pufkey_on_no_memory(pufkey_exit_for_memory);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGCHLD, SIG_IGN);
	for (;;) {
		const int client = accept(STDIN_FILENO, NULL, NULL);
		pid_t child;

		if (client < 0)
			err(PUFKEY_EXIT_NO, "pufkey-identity@.socket must start this program");
		child = fork();
		if (!child)
			_exit(serve(&identity, client));
		if (child < 0)
			warn("turned a client away");
		close(client);
	}
}
