using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Sdr.Hardware.Streams;

/// <summary>
/// The one way to standard output. The console's own stream hides a closed pipe, so <c>| head</c> would never end a radio,
/// and it cannot be interrupted while a pipe is full. A <see cref="FileStream"/> would not move the position that a shell shares.
/// </summary>
internal sealed partial class StandardOutput : Stream
{
    /// <summary>EPIPE.</summary>
    private const int BrokenPipe = 32;

    private const int Descriptor = 1;
    private const int PollMilliseconds = 300;
    private const int Interrupted = 4;

    /// <summary>A pipe that is writable at all takes this much without waiting.</summary>
    private static readonly int PipeBytes = OperatingSystem.IsLinux() ? 4096 : 512;

    private FileStream? _handle;

    /// <summary>Once this is cancelled, a write to a full pipe fails, with an inner <see cref="TimeoutException"/>.</summary>
    public static CancellationToken Stop { get; set; }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    private FileStream Handle => _handle ??= new(
        new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(-11) : Descriptor, ownsHandle: false), FileAccess.Write, 0);

    /// <summary>Whether a write to this or any other pipe failed because the reader has gone, as <c>head</c> does.</summary>
    public static bool HasReaderLeft(Exception failure)
    {
        const int WindowsPipeEnded = unchecked((int)0x8007006D), WindowsPipeClosing = unchecked((int)0x800700E8);
        return failure is IOException
            && (failure.InnerException ?? failure).HResult is BrokenPipe or WindowsPipeEnded or WindowsPipeClosing;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override unsafe void Write(ReadOnlySpan<byte> buffer)
    {
        if (OperatingSystem.IsWindows())
        {
            Handle.Write(buffer);
            return;
        }
        while (!buffer.IsEmpty)
        {
            if (Descriptors.WaitToWrite(Descriptor, PollMilliseconds) is <= 0 and var ready)
            {
                if (ready == 0 && Stop.IsCancellationRequested)
                    throw new SdrException("Interrupted while standard output was not being read.", new TimeoutException());
                continue;
            }
            int count = buffer.Length <= PipeBytes || Handle.CanSeek ? buffer.Length : PipeBytes;
            nint written;
            fixed (byte* first = buffer)
                written = Write(Descriptor, first, count);
            if (written < 0 && Marshal.GetLastPInvokeError() is not Interrupted and var error)
                throw Failure(error);
            buffer = buffer[(int)Math.Max(0, written)..];
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _handle?.Dispose();
        base.Dispose(disposing);
    }

    private static SdrException Failure(int error) =>
        new($"Cannot write to standard output: {Marshal.GetPInvokeErrorMessage(error)}.", new IOException(null, error));

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static unsafe partial nint Write(int descriptor, byte* bytes, nint count);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
