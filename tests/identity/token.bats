#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2154 # common.bash sets them

load common

# serve ALGORITHM: the identity tls. The limit stands for the unit's LimitDATA=.
serve() {
	[[ -e credential ]] || credential_of tls | xxd -r -p >credential
	ASAN_OPTIONS+=:max_allocation_size_mb=16:allocator_may_return_null=1 \
		"${limited[@]}" peer listen socket "$TESTED/identity/token" tls "$1" credential certificate \
		>log 2>&1 3>&- &
	server=$!
	until peer ask socket </dev/null 2>/dev/null; do
		kill -0 "$server"
		sleep 0.05
	done
}

teardown() {
	[[ -z ${server:-} ]] || kill "$server"
	[[ -z ${tls_server:-} ]] || kill "$tls_server"
}

tool() {
	P11_KIT_SERVER_ADDRESS=unix:path=$PWD/socket \
		pkcs11-tool --module /usr/lib/*/pkcs11/p11-kit-client.so "$@"
}

# issue NAME
issue() {
	openssl genpkey -algorithm ed25519 -out ca.key
	openssl x509 -new -key ca.key -subj /CN=board7 -force_pubkey <(identity "$1") -out certificate
}

signs() {
	echo message >message
	openssl dgst -sha256 -binary -out digest message
	tool --sign -m ECDSA --signature-format openssl -i digest -o signature
	openssl dgst -sha256 -verify <(identity tls) -signature signature message
}

nothing_crashed() {
	run -1 grep -E 'ended with status|ERROR: |runtime error' log
}

@test "pkcs11-tool lists, signs and verifies, and cannot read the private key" {
	issue tls
	serve p256
	run -0 tool --list-objects
	[[ $output == *'Private Key Object; EC'*sensitive*'Public Key Object'*Certificate*board7* ]]
	signs

	tool --sign -m ECDSA -i digest -o signature
	run -0 tool --verify -m ECDSA -i digest --signature-file signature
	says 'Signature is valid'
	run tool --verify -m ECDSA -i message --signature-file signature
	says 'Invalid signature'

	tool --read-object --type cert --label tls -o served
	cmp served <(openssl x509 -in certificate -outform DER)
	# pkcs11-tool would not even ask for CKA_VALUE. The answer is CKR_ATTRIBUTE_SENSITIVE.
	run -0 bash -c "xxd -r -p '$BATS_TEST_DIRNAME/read-key.hex' | peer ask socket | xxd -p -c 256"
	[[ $output == *00000011000000000000000011 ]]
	nothing_crashed
}

@test "an Ed25519 token signs a message" {
	serve ed25519
	seq 1000 >message
	tool --sign -m ECDSA -i message -o signature
	openssl pkeyutl -verify -pubin -inkey <(identity --algorithm ed25519 tls) -rawin \
		-in message -sigfile signature
}

@test "each client gets the certificate of the moment, and never another key's" {
	serve p256
	run -0 tool --list-objects
	[[ $output != *Certificate* && ! -s log ]]
	issue other
	run -0 tool --list-objects
	[[ $output != *Certificate* ]]
	grep 'is for another key' log
	echo text >certificate
	signs
	grep 'holds none' log

	issue tls
	cp certificate pem
	openssl x509 -in pem -outform DER -out der
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' pem; } >windows
	{ openssl x509 -in pem -text && issue other && cat certificate; } >chain
	for form in der windows chain; do
		cp $form certificate
		tool --read-object --type cert --label tls -o served
		cmp served der
	done
}

# issue_below COUNT: 0.pem is a root, COUNT authorities follow, and the last issues tls.pem.
issue_below() {
	local level issuer=()

	for ((level = 0; level <= $1; level++)); do
		openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj "/CN=ca$level" \
			-keyout $level.key -out $level.pem "${issuer[@]}" 2>/dev/null
		issuer=(-CA "$level.pem" -CAkey "$level.key")
	done
	identity --csr /CN=board7 tls | openssl x509 -req "${issuer[@]}" -out tls.pem \
		-extfile <(echo extendedKeyUsage=clientAuth)
}

# What the server on the loopback says of wget, whose only PKCS#11 module is the token.
handshake() {
	local own='pkcs11:token=tls;object=tls'

	mkdir -p modules
	echo "remote: unix:path=$PWD/socket" >modules/tls.module
	unshare -rm sh -ec 'mount --bind modules /usr/share/p11-kit/modules; exec "$@"' sh \
		wget -nv -O- --tries=1 --no-proxy --no-check-certificate --certificate="$own" \
		--private-key="$own" "https://$(sed -n 's/^ACCEPT //p' tls.log)/"
}

@test "the token serves the whole chain, so that a server needs only the root" {
	unshare -rm true || skip "no mount namespace"
	issue_below 2
	serve p256
	openssl s_server -accept 127.0.0.1:0 -cert 0.pem -key 0.key -www -CAfile 0.pem -Verify 5 \
		-verify_return_error </dev/null >tls.log 2>&1 3>&- &
	tls_server=$!
	until grep -qs ^ACCEPT tls.log; do
		kill -0 $tls_server
		sleep 0.05
	done
	cat tls.pem 2.pem 1.pem >usual
	cat 0.pem 1.pem 2.pem tls.pem >reversed
	for name in tls 2 1; do openssl x509 -in $name.pem -outform DER; done >der
	for form in usual reversed der; do
		cp $form certificate
		run -0 handshake
		says 'Subject: CN=board7'
	done
	signs
	[[ ! -s log ]]
	cp tls.pem certificate
	run ! handshake
	[[ $output != *'Subject: CN=board7'* ]]
}

@test "a chain that is too long or damaged is served in part, with a warning" {
	issue_below 8
	serve p256
	cat tls.pem {8..0}.pem >certificate
	[[ $(tool --list-objects --type cert | grep -c '^Certificate Object') == 9 ]]
	tool --read-object --type cert --label 'issuer 8' | cmp - <(openssl x509 -in 1.pem -outform DER)
	grep 'more than 8 issuers' log
	{ cat tls.pem 8.pem && sed 3d 7.pem; } >certificate
	[[ $(tool --list-objects --type cert | grep -c '^Certificate Object') == 2 ]]
	(($(grep -c 'serving only a part' log) == 3))
	nothing_crashed
}

@test "a credential that is empty or too long gives no token" {
	: >credential
	serve p256
	run ! tool --list-objects
	grep 'no key from the 0 bytes' log
	head -c 33 /dev/zero >credential
	run ! tool --list-objects
	grep 'over the limit' log
}

@test "wrong calls get their errors, and every mechanism signs" {
	"$TESTED/identity/calls" p256
	"$TESTED/identity/calls" ed25519
}

# The sample is what pkcs11-tool sends to find the key and sign, a request to a line.
@test "damaged requests get errors, and crash nothing" {
	serve p256
	xxd -r -p "$BATS_TEST_DIRNAME/conversation.hex" >requests
	whole=$(peer ask socket <requests | wc -c)
	peer damage socket <requests >lengths
	# Many of them lose at least the 64 bytes of the signature.
	(($(awk "\$1 <= $whole - 64" lengths | wc -l) > $(wc -c <requests) / 2))
	signs
	nothing_crashed
}

# p11-kit 0.24.1 follows these on its stack. A sanitizer cannot run under the unit's limits.
@test "under the unit's limits, templates nested to any depth crash nothing" {
	limit() {
		sed -n "s/^Limit$1=//p" "$BATS_TEST_DIRNAME/../../userspace/identity/pufkey-identity@.service" |
			numfmt --from=iec
	}
	limited=(prlimit --data="$(limit DATA)" --stack="$(limit STACK)")
	TESTED=$BUILD serve p256
	for depth in 200000 600000 1150000 1400000; do
		{
			head -n 3 "$BATS_TEST_DIRNAME/conversation.hex"
			printf '00000020 00000000 %08x\n' $((23 + 13 * depth))
			echo 0000001a 00000003 756141 0000000000000001 00000001
			yes 40000211 01 00000018 00000001 | head -n $depth
		} | xxd -r -p | { peer ask socket >/dev/null || true; }
	done
	signs
	nothing_crashed
}

@test "a process that is in no unit, or claims another, gets no credential" {
	peer listen socket "$TESTED/identity/credential" >log 2>&1 3>&- &
	server=$!
	until [[ -S socket ]]; do sleep 0.05; done
	peer ask socket "$$/unit/app.service/key" </dev/null | cmp -n $((2 << 20)) - /dev/zero
	grep 'no key for' log
}
