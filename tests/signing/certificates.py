"""Keys of an authority and of those that it vouches for."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from calcbook.signing.keys import Key


def issued(name, issuer=None, *, authority=False, days=(-10, 10), time_server=False, use_rsa=False, signs=True):
    private = rsa.generate_private_key(65537, 2048) if use_rsa else ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
    dates = [datetime.now(UTC) + timedelta(days=day) for day in days]
    by = issuer.certificate.subject if issuer else subject
    usage = x509.KeyUsage(signs, False, not signs, False, False, authority, authority, False, False)
    builder = (
        x509.CertificateBuilder(by, subject, private.public_key(), x509.random_serial_number(), *dates)
        .add_extension(x509.BasicConstraints(authority, None), critical=True)
        .add_extension(usage, critical=True)
    )
    if time_server:
        builder = builder.add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING]), critical=True)
    certificate = builder.sign(issuer.private if issuer else private, hashes.SHA256())
    return Key(private, certificate, (issuer.certificate, *issuer.chain) if issuer else ())
