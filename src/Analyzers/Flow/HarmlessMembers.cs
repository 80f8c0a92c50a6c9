using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Library members that throw nothing when used as they are meant to be.</summary>
internal static class HarmlessMembers
{
    private static readonly string[] Later = ["AddTicks", "AddMilliseconds", "AddSeconds", "AddMinutes", "AddHours", "AddDays"];

    // A null list stands for the whole type.
    private static readonly Dictionary<string, string[]?> ByType = new()
    {
        ["Memalloc"] = null,
        ["Debug"] = null,
        ["Interlocked"] = null,
        ["Volatile"] = null,
        ["Stopwatch"] = null,
        ["Unsafe"] = null,
        ["OperatingSystem"] = null,
        ["BitOperations"] = null,
        ["Nullable"] = null,
        ["KeyValuePair"] = null,
        ["ValueTuple"] = null,
        ["AsyncLocal"] = null,
        ["TimeSpan"] = ["FromTicks", "FromMicroseconds", "FromMilliseconds", "FromSeconds", "FromMinutes", "FromHours", "FromDays", "Ticks", "TotalMilliseconds", "TotalSeconds"],
        ["Tuple"] = null,
        ["Guid"] = ["NewGuid", "ToString"],
        ["TaskCompletionSource"] = ["Task", "TrySetResult", "TrySetCanceled", "TrySetException"],
        ["Lazy"] = ["IsValueCreated"],
        ["Trace"] = ["Assert"],
        ["Math"] = ["Min", "Max", "Floor", "Ceiling", "Sqrt", "Pow"],
        ["Monitor"] = ["Pulse", "PulseAll"],
        ["GC"] = ["KeepAlive", "SuppressFinalize"],
        ["Object"] = ["ReferenceEquals", "GetType"],
        ["Enum"] = ["HasFlag"],
        ["String"] = ["IsNullOrEmpty", "IsNullOrWhiteSpace"],
        ["Array"] = ["Empty"],
        ["DateTime"] = ["Now", "UtcNow", "Ticks", .. Later],
        ["DateTimeOffset"] = ["Now", "UtcNow", .. Later],
        ["Environment"] = ["TickCount", "TickCount64", "CurrentManagedThreadId", "ProcessorCount", "NewLine"],
        ["Thread"] = ["CurrentThread", "ManagedThreadId", "MemoryBarrier", "Yield"],
        ["CancellationToken"] = ["IsCancellationRequested", "CanBeCanceled", "None"],
        ["CancellationTokenSource"] = ["IsCancellationRequested"],
        ["CultureInfo"] = ["InvariantCulture"],
        ["Task"] = ["CompletedTask", "IsCompleted", "IsCompletedSuccessfully", "ConfigureAwait", "FromResult"],
        ["ValueTask"] = ["CompletedTask", "ConfigureAwait"],
    };

    public static bool Contains(IMethodSymbol method)
    {
        if (IsVectorArithmetic(method) || IsGuidFromNumbers(method))
            return true;
        if (!ByType.TryGetValue(method.ContainingType.Name, out string[]? members) || (members is not null && Array.IndexOf(members, (method.AssociatedSymbol ?? method).Name) < 0))
            return false;
        INamespaceSymbol? root = method.ContainingNamespace;
        while (root?.ContainingNamespace is { IsGlobalNamespace: false } outer)
            root = outer;
        return root?.Name == "System" || method.ContainingType.IsNamed("GfpScopes", "Memalloc");
    }

    private static bool IsVectorArithmetic(IMethodSymbol method) => method.IsStatic && !method.IsInSource()
        && method.ContainingNamespace is { Name: "Intrinsics" } or { ContainingNamespace.Name: "Intrinsics" };

    private static bool IsGuidFromNumbers(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Constructor, Parameters.Length: 11 } && method.ContainingType.IsNamed("System", "Guid");
}
