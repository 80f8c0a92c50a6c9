namespace GfpScopes.Analyzers.Pairs;

/// <summary>One kind of thing that is opened and closed, such as the write lock of any <c>ReaderWriterLockSlim</c>. Immutable.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="family">Shared by the modes of one lock, and by pairs that nest in one another.</param>
/// <param name="lines">Its lines. The first names the usual close.</param>
internal sealed class Pair(string name, string family, ImmutableList<PairDefinition> lines)
{
    private readonly HashSet<string> _opens = [.. lines.Select(line => line.Open.Member)];
    private readonly HashSet<string> _closes = [.. lines.Select(line => line.Close.Member)];

    public string Name { get; } = name;

    public string Family { get; } = family;

    public ImmutableList<PairDefinition> Definitions { get; } = lines;

    /// <summary>The options of all its lines together.</summary>
    public PairOptions Options { get; } = lines.Aggregate(PairOptions.None, (all, line) => all | line.Options);

    /// <summary>
    /// Followed only to know what is open at a call, and never reported on:
    /// a transaction, or a scope that a callee may leave open.
    /// </summary>
    public bool IsSilent { get; init; }

    public Basis Basis { get; init; }

    /// <summary>Whether nothing says that it must balance within a body, so that each fault needs evidence.</summary>
    public bool IsUndeclared => Basis != Basis.Declared || Has(PairOptions.Owned);

    /// <summary>An instance of a <c>[ReclaimLock]</c> type.</summary>
    public bool IsTransaction => IsSilent && Has(PairOptions.Lock);

    public bool IsReclaimScope => Has(PairOptions.NoFs | PairOptions.NoIo);

    public bool IsMonitor => Family == "System.Threading.Monitor";

    public bool IsBehindLockStatement => IsMonitor || Family == "System.Threading.Lock";

    public bool CanBeAbandoned { get; } = lines.Exists(line => line.AcquiredOn is not null);

    /// <summary>Whether it has any of <paramref name="options"/>.</summary>
    public bool Has(PairOptions options) => (Options & options) != 0;

    public bool OpensWith(string member) => _opens.Contains(member);

    public bool ClosesWith(string member) => _closes.Contains(member);
}
