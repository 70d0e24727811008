using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Sdr.Tests.Support;

/// <summary>A program started by a test, with its output collected. Disposing ends it.</summary>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>Only a guard against hanging: no test's result depends on how fast the machine is.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly Process _process;
    private readonly MemoryStream _output = new();
    private readonly MemoryStream _error = new();
    private readonly Thread[] _readers;

    public ChildProcess(string program, IEnumerable<string> arguments, string? folder = null,
        IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? "",
        };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        _process = Process.Start(start) ?? throw new InvalidOperationException($"{program} did not start.");
        _readers = [Collect(_process.StandardOutput.BaseStream, _output), Collect(_process.StandardError.BaseStream, _error)];
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public Stream Input => _process.StandardInput.BaseStream;

    public byte[] OutputBytesSoFar => Contents(_output);

    public string OutputSoFar => Encoding.UTF8.GetString(Contents(_output));

    public string ErrorSoFar => Encoding.UTF8.GetString(Contents(_error));

    public static ProcessResult Run(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return child.Finish();
    }

    /// <summary>Polls until something has happened, and fails the test if it never does.</summary>
    public static void WaitUntil(Func<bool> hasHappened, string what)
    {
        var waited = Stopwatch.StartNew();
        while (!hasHappened())
        {
            Assert.True(waited.Elapsed < Patience, $"Gave up waiting until {what}.");
            Thread.Sleep(20);
        }
    }

    /// <summary>Sends a signal by name, such as <c>TERM</c>.</summary>
    public void Signal(string name) => Run("sh", "-c", $"kill -s {name} {Id.ToString(CultureInfo.InvariantCulture)}");

    /// <summary>Closes standard input and waits for the exit.</summary>
    public ProcessResult Finish()
    {
        Input.Close();
        Assert.True(_process.WaitForExit(Patience), $"{_process.StartInfo.FileName} did not exit. {ErrorSoFar}");
        foreach (Thread reader in _readers)
            reader.Join(Patience);
        return new(_process.ExitCode, Contents(_output), ErrorSoFar);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static byte[] Contents(MemoryStream collected)
    {
        lock (collected)
            return collected.ToArray();
    }

    private static Thread Collect(Stream pipe, MemoryStream collected)
    {
        var reader = new Thread(() =>
        {
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = pipe.Read(buffer)) > 0;)
            {
                lock (collected)
                    collected.Write(buffer, 0, count);
            }
        })
        { IsBackground = true };
        reader.Start();
        return reader;
    }
}

internal sealed record ProcessResult(int ExitCode, byte[] OutputBytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    public ProcessResult Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }
}
