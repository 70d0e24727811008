using System.Runtime.InteropServices;

namespace Sdr.Hardware.Radios;

/// <summary>Lets the process end while a call to a driver has not returned.</summary>
internal static partial class StuckDriver
{
    /// <summary>
    /// A normal exit runs the driver's own clean-up, which waits for the same dead server or frees memory that the call is using.
    /// So if the call has still not returned at exit, the process ends without that clean-up.
    /// </summary>
    public static void LeaveBehind(Func<bool> isStillStuck) => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        if (!OperatingSystem.IsWindows() && isStillStuck())
            ExitAtOnce(Environment.ExitCode);
    };

    [LibraryImport("libc", EntryPoint = "_exit")]
    private static partial void ExitAtOnce(int exitCode);
}
