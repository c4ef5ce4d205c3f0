// Runs the jobs of jobs.txt, which outside_test.go describes.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;

public static class Driver
{
    static Dictionary<string, string> Table(string data)
    {
        var texts = data.Split('\0');
        return Enumerable.Range(0, texts.Length / 2).ToDictionary(i => texts[2 * i], i => texts[2 * i + 1]);
    }

    static object Part(object request, string name) => request.GetType().GetProperty(name).GetValue(request);

    static object[] Run(string[] job, byte[] bytes)
    {
        var program = Type.GetType(job[1] + ".Signer") ?? Type.GetType(job[1] + ".Verifier");
        var credentials = Activator.CreateInstance(Type.GetType(job[1] + ".Credentials"));
        foreach (var property in credentials.GetType().GetProperties())
        {
            property.SetValue(credentials, Table(job[7]).GetValueOrDefault(Regex.Replace(property.Name.ToLower(), "value$", ""), ""));
        }
        var body = job[9] == "" ? (object)job[6] : bytes;
        var function = program.GetMethods().Where(m => m.Name.ToLower().StartsWith(job[0])).OrderBy(m => m.GetParameters().Length).Last();
        if (job[0] == "open")
        {
            return new[] { "", function.Invoke(null, new[] { body, credentials }), "" };
        }
        var request = Activator.CreateInstance(Type.GetType(job[1] + ".Request"), job[4], job[5], Table(job[8]), body);
        var offered = new[] { request, credentials, DateTimeOffset.FromUnixTimeMilliseconds(long.Parse(job[2])), job[3] };
        var signed = function.Invoke(null, function.GetParameters().Select(p => offered.First(p.ParameterType.IsInstanceOfType)).ToArray());
        if (signed == null)
        {
            return new object[] { "", "", "" };
        }
        var headers = (IDictionary<string, string>)Part(signed, "Headers");
        return new[] { Part(signed, "Url"), Part(signed, "Body"), string.Concat(headers.Select(h => h.Key + "\0" + h.Value + "\0")) };
    }

    static string Hex(object value) => BitConverter.ToString(value as byte[] ?? Encoding.UTF8.GetBytes((string)value)).Replace("-", "");

    public static void Main()
    {
        foreach (var line in File.ReadLines("jobs.txt"))
        {
            var fields = line.Split(' ').Select(OpenSsl.FromHex).ToArray();
            try
            {
                Console.WriteLine("ok " + string.Join(" ", Run(fields.Select(Encoding.UTF8.GetString).ToArray(), fields[6]).Select(Hex)));
            }
            catch (TargetInvocationException error)
            {
                Console.WriteLine("error " + Hex(error.InnerException.ToString()));
            }
        }
    }
}
