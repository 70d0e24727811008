using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Sdr.Hardware.Streams;

/// <summary>
/// Writes bytes to standard output. The console's own stream hides a closed pipe, so <c>| head</c> would never end a radio;
/// and it cannot be interrupted while a pipe is full.
/// </summary>
internal static partial class StandardOutput
{
    /// <summary>EPIPE.</summary>
    public const int BrokenPipe = 32;

    private const int Descriptor = 1;
    private const short Writable = 4;
    private const int PollMilliseconds = 100;
    private const int Interrupted = 4;

    /// <summary>A pipe that is writable at all takes this much without waiting.</summary>
    private static readonly int PipeBytes = OperatingSystem.IsLinux() ? 4096 : 512;

    private static FileStream? _windowsStream;

    /// <returns>False if the reader has gone, or has stopped reading and <paramref name="stop"/> is cancelled.</returns>
    public static unsafe bool Write(ReadOnlySpan<byte> bytes, CancellationToken stop)
    {
        if (OperatingSystem.IsWindows())
            return WriteOnWindows(bytes);
        while (!bytes.IsEmpty)
        {
            var request = new PollRequest { Descriptor = Descriptor, Wanted = Writable };
            if (Poll(&request, 1, PollMilliseconds) <= 0)
            {
                if (stop.IsCancellationRequested)
                    return false;
                continue;
            }
            nint written;
            fixed (byte* first = bytes)
                written = Write(Descriptor, first, Math.Min(bytes.Length, PipeBytes));
            int error = written < 0 ? Marshal.GetLastPInvokeError() : 0;
            if (error == BrokenPipe)
                return false;
            if (error is not (0 or Interrupted))
                throw new SdrException($"Cannot write to standard output: {Marshal.GetPInvokeErrorMessage(error)}.");
            bytes = bytes[(int)Math.Max(0, written)..];
        }
        return true;
    }

    private static bool WriteOnWindows(ReadOnlySpan<byte> bytes)
    {
        const int OutputHandle = -11, PipeEnded = 109, PipeClosing = 232;
        _windowsStream ??= new FileStream(
            new SafeFileHandle(GetStdHandle(OutputHandle), ownsHandle: false), FileAccess.Write, bufferSize: 0);
        try
        {
            _windowsStream.Write(bytes);
            return true;
        }
        catch (IOException failure) when ((failure.HResult & 0xFFFF) is PipeEnded or PipeClosing)
        {
            return false;
        }
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static unsafe partial int Poll(PollRequest* requests, nuint count, int milliseconds);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static unsafe partial nint Write(int descriptor, byte* bytes, nint count);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
