using System.Runtime.InteropServices;

namespace Sdr.Hardware.Streams;

/// <summary>Waits on a Unix file descriptor. Each call returns what poll(2) does: 1 when ready, 0 on a timeout, or -1.</summary>
internal static partial class Descriptors
{
    public static int WaitToRead(int descriptor, int milliseconds) => Wait(descriptor, events: 1, milliseconds);

    public static int WaitToWrite(int descriptor, int milliseconds) => Wait(descriptor, events: 4, milliseconds);

    private static unsafe int Wait(int descriptor, short events, int milliseconds)
    {
        var request = new PollRequest { Descriptor = descriptor, Wanted = events };
        return Poll(&request, 1, milliseconds);
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static unsafe partial int Poll(PollRequest* requests, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Returned;
    }
}
