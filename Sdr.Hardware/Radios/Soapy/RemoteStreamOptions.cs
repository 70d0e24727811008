using System.Globalization;
using System.Net.Sockets;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>
/// How SoapyRemote should carry a stream: by TCP, because its UDP drops samples without telling the reader; and in packets that
/// hold a whole block of the driver's, so that the server reads none in parts. The user's own <c>remote:</c> arguments win.
/// </summary>
internal static class RemoteStreamOptions
{
    private const int HeaderBytes = 72;
    private const string UsualBlockBytes = "262144";
    private const int WantedBufferBytes = 4 << 20;

    /// <summary>The server sends only as many packets ahead as fit the client's socket buffer, and none if none fits.</summary>
    private const int FewestPacketsAhead = 4;

    public static void AddTo(
        Dictionary<string, string> options, IReadOnlyDictionary<string, string> arguments, int socketBufferBytes)
    {
        options["remote:prot"] = "tcp";
        string blockBytes = options.GetValueOrDefault("bufflen", UsualBlockBytes);
        int packetBytes = HeaderBytes + int.Parse(blockBytes, CultureInfo.InvariantCulture);
        bool isUsersChoice = arguments.ContainsKey("remote:prot") || arguments.ContainsKey("remote:window");
        if (!isUsersChoice && socketBufferBytes >= FewestPacketsAhead * packetBytes)
        {
            options["remote:mtu"] = packetBytes.ToString(CultureInfo.InvariantCulture);
            options["remote:window"] = socketBufferBytes.ToString(CultureInfo.InvariantCulture);
        }
        foreach ((string key, string value) in arguments.Where(pair => pair.Key.StartsWith("remote:", StringComparison.Ordinal)))
            options[key] = value;
    }

    /// <summary>What this system lets a socket buffer; 0 if it refuses to try.</summary>
    public static int LargestSocketBuffer()
    {
        try
        {
            using var probe = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = WantedBufferBytes };

            // Linux reports twice what it holds.
            return probe.ReceiveBufferSize / 2;
        }
        catch (SocketException)
        {
            return 0;
        }
    }
}
