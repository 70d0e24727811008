using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Sdr.Tests.Support;

/// <summary>Debian's rtl_tcp on loopback, over a stand-in dongle.</summary>
internal sealed class RtlTcpServer : IDisposable
{
    private readonly string _program = Requires.Program("rtl_tcp", "rtl-sdr");
    private readonly SdrCommand _sdr;
    private readonly int _port;
    private ChildProcess? _process;

    public RtlTcpServer(SdrCommand sdr)
    {
        _sdr = sdr;
        Radio = StandInRadio.PlugInto(sdr, "rtlsdr");
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        _port = ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    public StandInRadio Radio { get; }

    public string Source => $"rtl_tcp://127.0.0.1:{_port}";

    public void Start(params string[] options)
    {
        _process = new(_program, ["-a", "127.0.0.1", "-p", _port.ToString(CultureInfo.InvariantCulture), .. options], null,
            _sdr.Environment);
        ChildProcess.WaitUntil(
            () => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(listener => listener.Port == _port),
            "rtl_tcp listens");
    }

    public void Stop()
    {
        _process?.Dispose();
        _process = null;
    }

    public void Dispose() => Stop();
}
