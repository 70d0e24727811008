using System.Security.Cryptography;
using System.Text;
using Sdr.Dsp;
using Sdr.Receiver.Drawing;

namespace Sdr.Receiver.Web;

/// <summary>The files of the Page folder as one document, which holds nothing from the air or from a user's file.</summary>
internal static class Page
{
    private static readonly string Style = Read("page.css");

    private static readonly string Script = string.Join('\n',
        "'use strict';",
        $"const MODES = ['{string.Join("', '", Mode.All)}'];",
        $"const PALETTE = [{string.Join(',', Enumerable.Range(0, 256).Select(ColorOf))}];",
        Read("server.js"), Read("player.js"), Read("waterfall.js"), Read("lists.js"), Read("panel.js"));

    public static byte[] Html { get; } = Encoding.UTF8.GetBytes(Read("page.html")
        .Replace("<style></style>", $"<style>{Style}</style>", StringComparison.Ordinal)
        .Replace("<script></script>", $"<script>{Script}</script>", StringComparison.Ordinal));

    /// <summary>The browser runs no other script, and fetches nothing from elsewhere.</summary>
    public static string SecurityPolicy { get; } =
        $"default-src 'none'; script-src {HashOf(Script)}; style-src {HashOf(Style)}; connect-src 'self'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static string ColorOf(int level)
    {
        Rgb color = ColorMap.Inferno.At(level / 255f);
        return $"[{color.R},{color.G},{color.B}]";
    }

    private static string HashOf(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream($"Sdr.Receiver.Web.Page.{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
