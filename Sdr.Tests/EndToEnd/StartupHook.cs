/// <summary>
/// Crashes a program on a thread of its own once a file named <c>crash</c> appears. The runtime runs this in any program
/// whose DOTNET_STARTUP_HOOKS names the tests' assembly, and insists on this name outside any namespace.
/// </summary>
internal static class StartupHook
{
    public static void Initialize() => new Thread(() =>
    {
        while (!File.Exists("crash"))
            Thread.Sleep(20);
        throw new InvalidOperationException("A crash, on purpose.");
    })
    { IsBackground = true }.Start();
}
