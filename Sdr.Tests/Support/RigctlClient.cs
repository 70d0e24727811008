using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Sdr.Tests.Support;

/// <summary>A plain TCP client for a rigctl server that the test has started.</summary>
internal sealed class RigctlClient : IDisposable
{
    private readonly Socket _socket =
        new(SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = (int)ChildProcess.Patience.TotalMilliseconds };

    public RigctlClient(IPEndPoint server) => _socket.Connect(server);

    public void Send(string text) => _socket.Send(Encoding.Latin1.GetBytes(text));

    /// <summary>Sends a line and reads once, as Gpredict does. Empty if the server has hung up.</summary>
    public string Ask(string line)
    {
        try
        {
            Send(line + "\n");
            byte[] reply = new byte[4096];
            return Encoding.Latin1.GetString(reply, 0, _socket.Receive(reply));
        }
        catch (SocketException error) when (error.SocketErrorCode != SocketError.TimedOut)
        {
            return "";
        }
    }

    public void Dispose() => _socket.Dispose();
}
