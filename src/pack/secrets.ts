const secretNames: readonly (readonly [RegExp, string])[] = [
  [/^\.env(rc)?($|[._-])|\.env$/, "a file of environment settings"],
  [/^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(key|p8|p12|pfx|jks|keystore|ppk|kdbx)$/, "a private key or a key store"],
  [/^[._]?(netrc|pgpass|pypirc|npmrc|htpasswd|git-credentials)$/, "a file of passwords"],
  [/^\.?(client_)?(credentials|secrets?)([._-].*)?\.(json|toml|ya?ml|ini|cfg|txt)$/, "a file of credentials"],
  [/^\.?(credentials|secrets?)$|\.(secrets?|tfvars|tfstate)$/, "a file of credentials"],
];

/** The armour and the start of a body, so that code which only mentions the armour passes. `\n` may be JSON's. */
const privateKey =
  /-----BEGIN [A-Z0-9 ]*PRIVATE KEY(?: BLOCK)?-----(?:\s|\\[nr])+[\w+/]|^PuTTY-User-Key-File-|^AGE-SECRET-KEY-1/m;

/** What kind of secret a file seems to be, if any. Certificates are public, so a `.pem` is judged by its contents. */
export function secretKind(baseNames: readonly string[], contents: Uint8Array = new Uint8Array()): string | undefined {
  const byName = secretNames.find(([pattern]) => baseNames.some((name) => pattern.test(name.toLowerCase())))?.[1];
  return byName ?? (holdsPrivateKey(contents) ? "a private key" : undefined);
}

function holdsPrivateKey(contents: Uint8Array): boolean {
  return privateKey.test(Buffer.from(contents.buffer, contents.byteOffset, contents.byteLength).toString("latin1"));
}
