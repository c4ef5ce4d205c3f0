// Mono lacks PEM, PSS, OAEP with SHA-256, ECDSA and AES-GCM. These stand in for the classes of
// .NET 8, with the same names and members, and hand the work to OpenSSL. So the tests check what
// the programs do with those classes, and not the classes themselves.
using System;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

public enum DSASignatureFormat { IeeeP1363FixedFieldConcatenation, Rfc3279DerSequence }

public static class OpenSsl
{
    public static byte[] FromHex(string text) =>
        Enumerable.Range(0, text.Length / 2).Select(i => Convert.ToByte(text.Substring(2 * i, 2), 16)).ToArray();

    // It returns null if the command fails.
    public static byte[] Run(string arguments, byte[] input)
    {
        File.WriteAllBytes("input.bin", input);
        var start = new ProcessStartInfo("sh", $"-c \"openssl {arguments} <input.bin >output.bin 2>/dev/null\"") { UseShellExecute = false };
        using (var process = Process.Start(start))
        {
            process.WaitForExit();
            return process.ExitCode == 0 ? File.ReadAllBytes("output.bin") : null;
        }
    }

    public static string Text(string arguments, byte[] input) => Encoding.UTF8.GetString(Run(arguments, input));
}

public abstract class PemKey : IDisposable
{
    string pem;

    public void ImportFromPem(string text) => pem = text;

    public void Dispose() { }

    protected byte[] With(string arguments, byte[] input, byte[] signature = null)
    {
        File.WriteAllText("key.pem", pem);
        File.WriteAllBytes("signature.bin", signature ?? new byte[0]);
        return OpenSsl.Run(arguments, input);
    }
}

public sealed class RSA : PemKey
{
    public static RSA Create() => new RSA();

    static string Options(HashAlgorithmName hash, RSASignaturePadding padding) =>
        $"dgst -{hash.Name}" + (padding == RSASignaturePadding.Pss ? " -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest" : "");

    static string Options(RSAEncryptionPadding padding) =>
        $"pkeyutl -inkey key.pem -pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:{padding.OaepHashAlgorithm.Name}";

    public byte[] SignData(byte[] data, HashAlgorithmName hash, RSASignaturePadding padding) =>
        With(Options(hash, padding) + " -sign key.pem", data);

    public bool VerifyData(byte[] data, byte[] signature, HashAlgorithmName hash, RSASignaturePadding padding) =>
        With(Options(hash, padding) + " -verify key.pem -signature signature.bin", data, signature) != null;

    public byte[] Encrypt(byte[] data, RSAEncryptionPadding padding) =>
        With(Options(padding) + " -encrypt -pubin", data) ?? With(Options(padding) + " -encrypt", data);

    public byte[] Decrypt(byte[] data, RSAEncryptionPadding padding) =>
        With(Options(padding) + " -decrypt", data) ?? throw new CryptographicException("it does not decrypt");

    public byte[] ExportSubjectPublicKeyInfo() =>
        With("pkey -in key.pem -pubout -outform DER", new byte[0]) ?? With("pkey -pubin -in key.pem -outform DER", new byte[0]);
}

public sealed class ECDsa : PemKey
{
    public static ECDsa Create() => new ECDsa();

    public byte[] SignData(byte[] data, HashAlgorithmName hash, DSASignatureFormat format)
    {
        var der = With($"dgst -{hash.Name} -sign key.pem", data);
        if (format == DSASignatureFormat.Rfc3279DerSequence)
        {
            return der;
        }
        var bits = int.Parse(Regex.Match(OpenSsl.Text("pkey -in key.pem -noout -text_pub", der), @"(\d+) bit").Groups[1].Value);
        var numbers = Regex.Matches(OpenSsl.Text("asn1parse -inform DER", der), @"INTEGER *:(\w+)").Cast<Match>();
        return numbers.SelectMany(number => OpenSsl.FromHex(number.Groups[1].Value.PadLeft((bits + 7) / 8 * 2, '0'))).ToArray();
    }

    public bool VerifyData(byte[] data, byte[] signature, HashAlgorithmName hash, DSASignatureFormat format)
    {
        if (format != DSASignatureFormat.Rfc3279DerSequence)
        {
            var hex = BitConverter.ToString(signature).Replace("-", "");
            var layout = $"asn1=SEQUENCE:p\n[p]\nr=INTEGER:0x{hex.Substring(0, hex.Length / 2)}\ns=INTEGER:0x{hex.Substring(hex.Length / 2)}\n";
            signature = OpenSsl.Run("asn1parse -genconf input.bin -noout -out /dev/stdout", Encoding.ASCII.GetBytes(layout));
        }
        return With($"dgst -{hash.Name} -verify key.pem -signature signature.bin", data, signature) != null;
    }
}

public sealed class X509Certificate2
{
    byte[] pem;

    public static X509Certificate2 CreateFromPem(string text) => new X509Certificate2 { pem = Encoding.ASCII.GetBytes(text) };

    string Field(string option) => OpenSsl.Text("x509 -noout " + option, pem).Trim().Split(new[] { '=' }, 2)[1];

    string Name(string option) => Field(option + " -nameopt RFC2253,sep_comma_plus_space").Replace("serialNumber=", "SERIALNUMBER=");

    public string Subject => Name("-subject");
    public string SerialNumber => Field("-serial");

    T Key<T>(T key) where T : PemKey
    {
        key.ImportFromPem(OpenSsl.Text("x509 -noout -pubkey", pem));
        return key;
    }

    public RSA GetRSAPublicKey() => Key(new RSA());
    public ECDsa GetECDsaPublicKey() => Key(new ECDsa());
}

public sealed class AesGcm : IDisposable
{
    const string Library = "libcrypto.so.3";
    const int GetTag = 0x10;
    const int SetTag = 0x11;

    [DllImport(Library)] static extern IntPtr EVP_CIPHER_CTX_new();
    [DllImport(Library)] static extern IntPtr EVP_get_cipherbyname(string name);
    [DllImport(Library)] static extern int EVP_CipherInit(IntPtr context, IntPtr cipher, byte[] key, byte[] iv, int encrypt);
    [DllImport(Library)] static extern int EVP_CipherUpdate(IntPtr context, byte[] output, out int size, byte[] input, int length);
    [DllImport(Library)] static extern int EVP_CipherFinal(IntPtr context, byte[] output, out int size);
    [DllImport(Library)] static extern int EVP_CIPHER_CTX_ctrl(IntPtr context, int command, int length, byte[] data);

    readonly byte[] key;

    public AesGcm(byte[] key, int tagSizeInBytes) => this.key = key;

    public void Dispose() { }

    IntPtr Start(int encrypt, byte[] nonce, byte[] input, byte[] output, byte[] associatedData)
    {
        if (nonce.Length != 12)
        {
            throw new ArgumentException("The specified nonce is not a valid size for this algorithm.");
        }
        var context = EVP_CIPHER_CTX_new();
        int size;
        EVP_CipherInit(context, EVP_get_cipherbyname($"aes-{8 * key.Length}-gcm"), key, nonce, encrypt);
        EVP_CipherUpdate(context, null, out size, associatedData, associatedData.Length);
        EVP_CipherUpdate(context, output, out size, input, input.Length);
        return context;
    }

    public void Encrypt(byte[] nonce, byte[] plaintext, byte[] ciphertext, byte[] tag, byte[] associatedData)
    {
        var context = Start(1, nonce, plaintext, ciphertext, associatedData);
        int size;
        EVP_CipherFinal(context, new byte[16], out size);
        EVP_CIPHER_CTX_ctrl(context, GetTag, tag.Length, tag);
    }

    public void Decrypt(byte[] nonce, byte[] ciphertext, byte[] tag, byte[] plaintext, byte[] associatedData)
    {
        var context = Start(0, nonce, ciphertext, plaintext, associatedData);
        int size;
        EVP_CIPHER_CTX_ctrl(context, SetTag, tag.Length, tag);
        if (EVP_CipherFinal(context, new byte[16], out size) != 1)
        {
            throw new CryptographicException("The computed authentication tag did not match.");
        }
    }
}
