namespace GfpScopes.Analyzers.Pairs;

/// <summary>Shows a user's words in messages, and finds what a mistyped one was meant to be.</summary>
internal static class Spelling
{
    private const int LongestQuote = 120;

    public static string Quote(string text)
    {
        char[] shown = text.Take(LongestQuote).Select(c => c == '\t' ? ' ' : char.IsControl(c) ? '?' : c).ToArray();
        return $"'{new string(shown)}{(text.Length > LongestQuote ? "..." : "")}'";
    }

    /// <summary>The closest candidate, if it differs in at most half of its letters.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates) => candidates
        .Where(candidate => word.Length <= 2 * candidate.Length)
        .Select(candidate => (Name: candidate, Edits: Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
        .Where(match => 2 * match.Edits <= Math.Max(word.Length, match.Name.Length))
        .OrderBy(match => match.Edits).ThenBy(match => match.Name, StringComparer.Ordinal)
        .Select(match => match.Name)
        .FirstOrDefault();

    /// <summary>Insertions, deletions, replacements and swaps of neighbours.</summary>
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }
                int best = Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                edits[i, j] = swapped ? Math.Min(best, edits[i - 2, j - 2] + 1) : best;
            }
        }
        return edits[a.Length, b.Length];
    }
}
