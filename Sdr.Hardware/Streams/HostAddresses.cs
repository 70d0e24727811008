using System.Net;
using System.Net.Sockets;

namespace Sdr.Hardware.Streams;

/// <summary>Looks up where to connect or send to.</summary>
internal static class HostAddresses
{
    /// <summary>The addresses of a host name or a literal address, in the order to try them; none if it is unknown.</summary>
    public static IPAddress[] Resolve(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out IPAddress? address) ? [address] : InOrderOfTrial(Dns.GetHostAddresses(host));
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }

    /// <summary>IPv4 comes first, since that is where rtl_tcp and decoders listen unless told otherwise.</summary>
    public static IPAddress[] InOrderOfTrial(IPAddress[] addresses) =>
        [.. addresses.OrderBy(address => address.AddressFamily != AddressFamily.InterNetwork)];
}
