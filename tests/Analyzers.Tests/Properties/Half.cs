namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>The text of an open or a close, in parts that a helper can be built from.</summary>
/// <param name="Pair">What it opens or closes.</param>
/// <param name="Opens">Which of the two it does.</param>
/// <param name="Subject">The lock or the flags that it is given. A save is given nothing.</param>
/// <param name="On">The call, for any spelling of the subject.</param>
internal sealed record Half(Pair Pair, bool Opens, string Subject, Func<string, string> On)
{
    public string Result { get; private init; } = "void";

    /// <summary>What stands before the call, to keep its result.</summary>
    public string Assignment { get; private init; } = "";

    /// <summary>Whether it is the plain half of its pair: no try-lock, and no slip.</summary>
    public bool CanBeSwitched { get; private init; } = true;

    public string SubjectType => Pair.Kind switch { PairKind.Monitor => "object", PairKind.Semaphore => "SemaphoreSlim", _ => "uint" };

    public string Parameter => Subject == "" ? "" : $"{SubjectType} it";

    /// <summary>The subject, inside a helper that has <see cref="Parameter"/>.</summary>
    public string Inner => Subject == "" ? "" : "it";

    public string InPlace => $"{Assignment}{On(Subject)};";

    public static Half Of(Statement statement) => statement switch
    {
        Open({ IsLock: false } pair, _) =>
            new(pair, true, "", _ => $"Memalloc.{pair.Kind}Save()") { Result = "uint", Assignment = $"saved{pair.Id} = " },
        Open(var pair, null) => OfLock(pair, true, "Enter", "Wait()"),
        Open(var pair, { } flag) =>
            OfLock(pair, true, "TryEnter", "Wait(0)") with { Result = "bool", Assignment = $"f{flag.Index} = ", CanBeSwitched = false },
        Close { Pair: { IsLock: true } pair } => OfLock(pair, false, "Exit", "Release()"),
        Close(var pair, var wrongKind, var constant) => new(
            pair,
            false,
            constant ? "0" : $"saved{pair.Id}",
            flags => $"Memalloc.{((pair.Kind == PairKind.NoFs) != wrongKind ? "NoFs" : "NoIo")}Restore({flags})")
        { CanBeSwitched = !wrongKind && !constant },
        _ => throw new ArgumentOutOfRangeException(nameof(statement)),
    };

    private static Half OfLock(Pair pair, bool opens, string ofMonitor, string ofSemaphore) => pair.Kind == PairKind.Monitor
        ? new(pair, opens, $"_lock{pair.Id}", gate => $"Monitor.{ofMonitor}({gate})")
        : new(pair, opens, $"_gate{pair.Id}", gate => $"{gate}.{ofSemaphore}");
}
