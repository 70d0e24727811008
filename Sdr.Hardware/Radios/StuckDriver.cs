using System.Runtime.InteropServices;

namespace Sdr.Hardware.Radios;

/// <summary>Lets the process end while a call to a driver has not returned.</summary>
internal static partial class StuckDriver
{
    /// <summary>
    /// A normal exit runs the driver's own clean-up, which waits for the same dead server or pulls memory from under the call.
    /// So if the call is still going once our own work is done, the process ends without that.
    /// </summary>
    public static void LeaveBehind(Func<bool> isStillStuck) => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        if (!OperatingSystem.IsWindows() && isStillStuck())
            ExitAtOnce(Environment.ExitCode);
    };

    [LibraryImport("libc", EntryPoint = "_exit")]
    private static partial void ExitAtOnce(int exitCode);
}
