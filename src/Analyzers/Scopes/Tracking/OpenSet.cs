using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>One open pair on a path, or one close that found nothing open.</summary>
/// <param name="Resource">What is open.</param>
/// <param name="Site">The half that made the entry; null if a query or a callee did.</param>
/// <param name="Marks">What has happened to it.</param>
/// <param name="Suspect">
/// A close of something else that may have been meant for it, the outer close that overtook it,
/// or the close that it takes back.
/// </param>
internal readonly record struct Entry(Resource Resource, Site? Site, Marks Marks = Marks.None, Site? Suspect = null)
{
    /// <summary>That of the least likely exception on the path since the open; none if there was no exception.</summary>
    public Risk Risk { get; init; }

    /// <summary>Whether it takes an exception that nobody would guard this pair against to get here.</summary>
    public bool IsFarFetched => Risk == Risk.Unlikely && !Resource.Pair.IsReclaimScope;

    /// <summary>Whether this body opened it, and it has not ended.</summary>
    public bool IsOwn => !Has(Marks.Borrowed | Marks.Debt | Marks.Unwound);

    /// <summary>Whether it is open for certain.</summary>
    public bool IsSure => IsOwn && !Has(Marks.Handed | Marks.Lost) && !IsFarFetched;

    public bool Has(Marks marks) => (Marks & marks) != 0;

    public Entry With(Marks marks) => this with { Marks = Marks | marks };
}

[Flags]
internal enum Marks
{
    None = 0,

    /// <summary>The caller's or a callee's: it may be closed here, and need not be.</summary>
    Borrowed = 1 << 0,

    /// <summary>Not an open at all, but a close that found nothing to close.</summary>
    Debt = 1 << 1,

    /// <summary>Other code was given the means to close it.</summary>
    Handed = 1 << 2,

    /// <summary>Its token was returned or stored outside the body.</summary>
    Stored = 1 << 3,

    /// <summary>A fault that leaves it open has been noted already.</summary>
    Lost = 1 << 4,

    /// <summary>Opened in a finally block while already open.</summary>
    Retaken = 1 << 5,

    /// <summary>An exception was caught while it was open.</summary>
    Interrupted = 1 << 6,

    /// <summary>An outer close has ended it.</summary>
    Unwound = 1 << 7,

    /// <summary>An outer close came too early, and has been noted.</summary>
    Overtaken = 1 << 8,

    /// <summary>A scope that an await or a yield may have left behind.</summary>
    LeftBehind = 1 << 9,
}

/// <summary>The entries of one path, oldest first. Immutable.</summary>
internal sealed class OpenSet : IEquatable<OpenSet>
{
    private readonly Entry[] _entries;
    private readonly int _hash;

    private OpenSet(Entry[] entries, bool isFarFetched)
    {
        (_entries, IsFarFetched) = (entries, isFarFetched);
        foreach (Entry entry in entries)
            _hash = unchecked((_hash * 31) + entry.GetHashCode());
    }

    public static OpenSet Empty { get; } = new([], isFarFetched: false);

    /// <summary>Whether the path has followed an unlikely exception, which may have skipped an open.</summary>
    public bool IsFarFetched { get; }

    public IReadOnlyList<Entry> Entries => _entries;

    public Entry this[int index] => _entries[index];

    /// <summary>The newest entry that fits, or -1.</summary>
    public int Find(Predicate<Entry> fits) => Array.FindLastIndex(_entries, fits);

    public bool Any(Predicate<Entry> fits) => Find(fits) >= 0;

    public OpenSet Push(Entry entry) => With([.. _entries, entry]);

    public OpenSet RemoveAt(int index) => With(_entries.Where((_, each) => each != index).ToArray());

    public OpenSet RemoveAll(Predicate<Entry> fits) => Any(fits) ? With(Array.FindAll(_entries, entry => !fits(entry))) : this;

    public OpenSet Replace(int index, Entry entry)
    {
        Entry[] entries = [.. _entries];
        entries[index] = entry;
        return With(entries);
    }

    public OpenSet Mark(int index, Marks marks) => index < 0 ? this : Replace(index, _entries[index].With(marks));

    public OpenSet MarkAll(Predicate<Entry> fits, Marks marks) =>
        Any(fits) ? With(Array.ConvertAll(_entries, entry => fits(entry) ? entry.With(marks) : entry)) : this;

    /// <summary>Notes an exception on the entries that it can leave open.</summary>
    public OpenSet After(Risk risk, bool isFarFetched)
    {
        bool IsRaised(Entry entry) => entry.IsOwn && !entry.Resource.Pair.IsSilent && (entry.Risk == Risk.None || risk < entry.Risk);
        return Any(IsRaised) || (isFarFetched && !IsFarFetched)
            ? new(Array.ConvertAll(_entries, entry => IsRaised(entry) ? entry with { Risk = risk } : entry), isFarFetched || IsFarFetched)
            : this;
    }

    public bool Equals(OpenSet? other) =>
        other is not null
            && (ReferenceEquals(this, other)
                || (_hash == other._hash && IsFarFetched == other.IsFarFetched && _entries.SequenceEqual(other._entries)));

    public override bool Equals(object? obj) => Equals(obj as OpenSet);

    public override int GetHashCode() => _hash;

    private OpenSet With(Entry[] entries) => entries.Length == 0 && !IsFarFetched ? Empty : new(entries, IsFarFetched);
}
