using System.Globalization;

namespace Sdr.Tests.Support;

/// <summary>
/// A network namespace with only loopback in it. SoapySDRServer always announces itself, by SSDP and through Avahi;
/// in here the first goes nowhere, and the second finds no message bus.
/// </summary>
internal sealed class PrivateNetwork : IDisposable
{
    private readonly SdrCommand _sdr;
    private readonly string _enter = Requires.Program("nsenter", "util-linux");
    private readonly ChildProcess _holder;

    public PrivateNetwork(SdrCommand sdr)
    {
        _sdr = sdr;
        sdr.Environment["DBUS_SYSTEM_BUS_ADDRESS"] = $"unix:path={sdr.Folder.PathOf("no-bus")}";
        string ip = Requires.Program("ip", "iproute2");
        _holder = new(Requires.Program("unshare", "util-linux"), ["--map-root-user", "--net", "sh", "-c", $"{ip} link set lo up && echo up && cat"]);
        ChildProcess.WaitUntil(() => _holder.HasExited || _holder.OutputSoFar.Length > 0, "the namespace is ready");
        Assert.SkipWhen(_holder.HasExited, "Needs permission to make a network namespace.");
    }

    public ChildProcess Start(string program, params string[] arguments) => new(
        _enter, ["--target", _holder.Id.ToString(CultureInfo.InvariantCulture), "--user", "--net", "--preserve-credentials", program, .. arguments],
        _sdr.Folder.Path, _sdr.Environment);

    public void Dispose() => _holder.Dispose();
}
