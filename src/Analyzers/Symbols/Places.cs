namespace GfpScopes.Analyzers.Symbols;

/// <summary>Some places in source, sorted so that a body can be asked cheaply whether it has one. Immutable.</summary>
internal sealed class Places(IEnumerable<Location> places)
{
    private readonly Dictionary<SyntaxTree, int[]> _starts = places
        .GroupBy(place => place.SourceTree!, place => place.SourceSpan.Start)
        .ToDictionary(file => file.Key, file => file.OrderBy(start => start).ToArray());

    public bool IsAnyIn(SyntaxNode code) =>
        _starts.Count > 0 && _starts.TryGetValue(code.SyntaxTree, out int[]? starts) && code.Span.HoldsAny(starts);
}
