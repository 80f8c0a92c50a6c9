using System.Collections;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>The first words of method names that belong together, as in <c>BeginBatch</c> and <c>EndBatch</c>.</summary>
internal static class Verbs
{
    private static readonly (string Open, string Close)[] All =
    [
        ("Begin", "End"), ("Push", "Pop"), ("Suspend", "Resume"), ("Pause", "Resume"),
        ("Enter", "Exit"), ("Enter", "Leave"), ("Lock", "Unlock"), ("Lock", "UnLock"), ("Acquire", "Release"),
        ("Freeze", "Thaw"), ("Freeze", "Unfreeze"), ("Indent", "Unindent"), ("Indent", "Outdent"), ("Indent", "Dedent"),
        ("Open", "Close"),
    ];

    private static readonly string[] Endings =
        ["Abort", "Cancel", "Close", "Commit", "Complete", "Discard", "Dispose", "Finish", "Reset", "Restore", "Rollback", "Stop"];

    private static readonly Dictionary<int, (int Opens, int Closes)> ByInitials = IndexInitials();
    private static readonly BitArray HasInitials = new([.. Enumerable.Range(0, Word.Initials).Select(ByInitials.ContainsKey)]);

    /// <summary>The methods that take a value from a pool, each with the one that gives it back.</summary>
    public static IReadOnlyDictionary<string, string> OfPools { get; } =
        new Dictionary<string, string> { ["Rent"] = "Return", ["Acquire"] = "Release" };

    /// <summary>Every call is asked about, so nearly all are ruled out by two letters.</summary>
    public static bool MayOpen(string name)
    {
        foreach ((string open, _) in All)
        {
            // What is simply opened is a file or a connection, which Dispose closes too.
            if (name.Length > 2 && name[0] == open[0] && name[2] == open[2] && StartsWith(name, open))
                return name is not ("Open" or "OpenAsync");
        }

        return false;
    }

    /// <summary>The pairs of verbs whose open, and whose close, a word may start with. Each has one bit.</summary>
    public static (int Opens, int Closes) Starting(int hash) =>
        HasInitials[Word.InitialsOf(hash)] ? ByInitials[Word.InitialsOf(hash)] : default;

    public static bool Match(string open, string close)
    {
        foreach ((string opening, string closing) in All)
        {
            if (open.Length - opening.Length == close.Length - closing.Length
                && StartsWith(open, opening)
                && StartsWith(close, closing)
                && open.AsSpan(opening.Length).SequenceEqual(close.AsSpan(closing.Length)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a method may end a pair in another way, as <c>CancelEdit</c> and <c>PopAll</c> do.</summary>
    public static bool MayEnd(string name) =>
        Array.Exists(Endings, verb => StartsWith(name, verb)) || Array.Exists(All, verbs => name == verbs.Close + "All");

    /// <summary>The names that the close of an open could have.</summary>
    public static IEnumerable<string> ClosesOf(string open) =>
        All.Where(verbs => StartsWith(open, verbs.Open)).Select(verbs => verbs.Close + open.Substring(verbs.Open.Length));

    /// <summary>Whether the names may just as well put a value in and take one out.</summary>
    public static bool MayBeOfStack(string open) => StartsWith(open, "Push");

    private static Dictionary<int, (int Opens, int Closes)> IndexInitials()
    {
        static int InitialsOf(string verb) => Word.InitialsOf(Word.HashOf(verb));
        static int BitsOf(Func<(string Open, string Close), bool> fits) => All.Select((verbs, index) => fits(verbs) ? 1 << index : 0).Sum();
        return All.SelectMany(verbs => new[] { InitialsOf(verbs.Open), InitialsOf(verbs.Close) }).Distinct().ToDictionary(
            initials => initials,
            initials => (BitsOf(verbs => InitialsOf(verbs.Open) == initials), BitsOf(verbs => InitialsOf(verbs.Close) == initials)));
    }

    private static bool StartsWith(string name, string verb) =>
        name.AsSpan().StartsWith(verb.AsSpan()) && (name.Length == verb.Length || !char.IsLower(name[verb.Length]));
}
