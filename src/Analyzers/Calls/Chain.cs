namespace GfpScopes.Analyzers.Calls;

/// <summary>Calls that lead one to the next, for a message. Immutable.</summary>
/// <param name="name">What the first call runs.</param>
/// <param name="at">Where that call is.</param>
/// <param name="rest">The calls after it.</param>
internal sealed class Chain(string name, Location at, Chain? rest)
{
    private const int NamesShown = 8;
    private const int PlacesShown = 32;

    public string Name => name;

    public Location At => at;

    public Chain? Rest => rest;

    public IEnumerable<Location> Places => Links().Take(PlacesShown).Select(link => link.At);

    public Chain Reversed() => Links().Aggregate((Chain?)null, (after, link) => new(link.Name, link.At, after))!;

    /// <summary>"LoadRun > NewFrame > Rent".</summary>
    public override string ToString() => ToString(" > ");

    public string ToString(string separator)
    {
        string[] names = [.. Links().Select(link => link.Name)];
        return string.Join(separator, names.Length <= NamesShown ? names : [.. names.Take(NamesShown - 1), "…", names[^1]]);
    }

    private IEnumerable<Chain> Links()
    {
        for (Chain? link = this; link is not null; link = link.Rest)
            yield return link;
    }
}
