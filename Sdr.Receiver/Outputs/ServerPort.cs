using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Sdr.Hardware;

namespace Sdr.Receiver.Outputs;

/// <summary>Where one of our servers listens: its <c>[ADDRESS:]PORT</c> option, and the cure when that cannot be had.</summary>
/// <param name="Service">What listens, as the start of a sentence.</param>
/// <param name="Option">The option that moves it.</param>
/// <param name="DefaultPort">Its usual port.</param>
/// <param name="Rivals">The programs that are likely to hold that port.</param>
internal sealed record ServerPort(string Service, string Option, int DefaultPort, string Rivals)
{
    /// <summary>Reads <c>PORT</c>, <c>ADDRESS</c> or <c>ADDRESS:PORT</c>. The default address is loopback.</summary>
    public IPEndPoint Parse(string? text)
    {
        string address = (text ?? "").Trim().Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        if (address.Length == 0)
            return new(IPAddress.Loopback, DefaultPort);
        ReadOnlySpan<char> digits = address.AsSpan(address[0] == ':' ? 1 : 0);
        if (ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
            return new(IPAddress.Loopback, port);

        // A large number, or 1.2, would pass for an IPv4 address.
        if (IPEndPoint.TryParse(address, out IPEndPoint? endpoint)
            && (endpoint.AddressFamily == AddressFamily.InterNetworkV6 || address.AsSpan().Count('.') == 3))
        {
            bool hasPort = endpoint.Port != 0 || address.EndsWith(":0", StringComparison.Ordinal);
            return hasPort ? endpoint : new(endpoint.Address, DefaultPort);
        }
        throw new UsageException(
            $"'{text}' is not a port or an address. Write it as 4532, 192.168.1.20 or 0.0.0.0:{DefaultPort}.");
    }

    /// <summary>Waits for the next client; null once the server is closing.</summary>
    public static async Task<Socket?> AcceptAsync(TcpListener listener, CancellationToken closing)
    {
        while (!closing.IsCancellationRequested)
        {
            try
            {
                return await listener.AcceptSocketAsync(closing).ConfigureAwait(false);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException or InvalidOperationException)
            {
                // The server is closing, a client gave up, or descriptors ran out; the last must not become a busy loop.
                await Task.Delay(100, closing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        return null;
    }

    public TcpListener Listen(IPEndPoint endpoint)
    {
        TcpListener? listener = null;
        try
        {
            listener = new TcpListener(endpoint);
            listener.Start();
            return listener;
        }
        catch (SocketException error)
        {
            listener?.Dispose();
            throw new SdrException($"{Service} cannot listen on {endpoint}: " + error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse =>
                    $"the port is in use, perhaps by {Rivals}. Close that, or give {Option} another port.",
                SocketError.AccessDenied => $"the system does not allow that port. Give {Option} a port above 1023.",
                SocketError.AddressNotAvailable =>
                    $"this computer has no such address. Give {Option} one of its own, or just a port.",
                _ => $"{error.Message}. Give {Option} another address or port.",
            }, error);
        }
    }
}
