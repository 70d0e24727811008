using System.Diagnostics.CodeAnalysis;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using System.Text;

namespace Sdr.Hardware.Streams;

/// <summary>Diverts descriptor 2 into a pipe, since librtlsdr and ALSA write straight to it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Drivers may print until the process ends.")]
internal sealed partial class ErrorDescriptor
{
    private const int StandardError = 2;
    private const byte FlushMark = 0;

    private readonly AnonymousPipeServerStream _reader = new(PipeDirection.In);
    private readonly AnonymousPipeClientStream _writer;
    private readonly SemaphoreSlim _marksRead = new(0);
    private readonly int _original;

    private ErrorDescriptor(Action<string> onLine, int original)
    {
        _original = original;
        _writer = new(PipeDirection.Out, _reader.ClientSafePipeHandle);
        _ = Duplicate((int)_writer.SafePipeHandle.DangerousGetHandle(), StandardError);

        // A pipe that nobody reads would soon block the drivers.
        _ = new Worker("driver log", () => ReadLines(onLine), failure => _ = Duplicate(_original, StandardError));

        // The runtime reports a crash on descriptor 2, and the user must see that.
        AppDomain.CurrentDomain.UnhandledException += (_, _) => _ = Duplicate(_original, StandardError);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Flush();
    }

    /// <summary>Lasts until the process ends. Null on Windows, and when standard error is closed.</summary>
    public static ErrorDescriptor? Divert(Action<string> onLine)
    {
        if (OperatingSystem.IsWindows())
            return null;
        int original = Duplicate(StandardError);
        if (original < 0)
            return null;

        // On first use Console takes its own copy of the descriptor, and remembers whether that is a terminal.
        _ = Console.Error;
        _ = Console.IsErrorRedirected;
        return new(onLine, original);
    }

    /// <summary>Waits until all that has been written has been handed on.</summary>
    public void Flush()
    {
        lock (_writer)
        {
            _writer.WriteByte(FlushMark);
            _marksRead.Wait(TimeSpan.FromMilliseconds(500));
        }
    }

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Duplicate(int descriptor);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Duplicate(int descriptor, int target);

    private void ReadLines(Action<string> onLine)
    {
        var input = new BufferedStream(_reader);
        Span<byte> line = stackalloc byte[DriverLog.MaxLineLength];
        int length = 0;
        for (int next; (next = input.ReadByte()) >= 0;)
        {
            if (next is '\n' or FlushMark)
            {
                onLine(Encoding.UTF8.GetString(line[..length]));
                length = 0;
            }
            else if (length < line.Length)
            {
                line[length++] = (byte)next;
            }
            if (next == FlushMark)
                _marksRead.Release();
        }
    }
}
