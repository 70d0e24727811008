using System.Net;

namespace Sdr.Tests.EndToEnd;

public sealed class RigctlTests : IDisposable
{
    private const string Announcement = "Remote control on ";

    private readonly SdrCommand _sdr = new();

    public void Dispose() => _sdr.Dispose();

    [Fact]
    public void HamlibAndAScriptDriveTheSameReceiver()
    {
        string rigctl = Requires.Program("rigctl", "libhamlib-utils");
        using ChildProcess sdr = _sdr.Start("listen", "demo", "--rate", "600k", "--headless", "--rigctl", "0");
        IPEndPoint? server = null;
        ChildProcess.WaitUntil(() => (server = Announced(sdr.ErrorSoFar)) is not null, "the server listens");
        Assert.Equal(IPAddress.Loopback, server!.Address);

        using var script = new RigctlClient(server);
        Assert.Equal("RPRT 0\n", script.Ask("F 99500000"));
        ChildProcess.WaitUntil(() => script.Ask("p RDS_PS_NAME").Trim() == "LOUNGE", "the station is named");
        Assert.StartsWith("99500000\nWFM\n", Hamlib("f", "m"), StringComparison.Ordinal);

        Hamlib("F", "14200000", "M", "USB", "2400");
        Assert.Equal(("14200000\n", "USB\n2400\n"), (script.Ask("f"), script.Ask("m")));

        string Hamlib(params string[] commands) =>
            ChildProcess.Run(rigctl, ["-m", "2", "-r", server.ToString(), .. commands]).Succeeded().Output;
    }

    private static IPEndPoint? Announced(string messages) =>
        messages.Split('\n')[..^1].FirstOrDefault(line => line.StartsWith(Announcement, StringComparison.Ordinal)) is { } line
            ? IPEndPoint.Parse(line[Announcement.Length..].Trim()) : null;
}
