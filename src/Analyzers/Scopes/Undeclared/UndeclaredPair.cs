using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Halves in one body that look like a pair, though nothing says that they must balance there.
/// It makes their sites, and tells which faults the code bears out.
/// </summary>
internal abstract class UndeclaredPair
{
    /// <summary>A close that only an escaping exception skips is a suggestion.</summary>
    protected const PairOptions Leniency = PairOptions.Lenient | PairOptions.Caught;

    private (Resource Resource, string? Reason)? _excuse;

    /// <summary>Adds nothing if the body alone shows that it is no pair.</summary>
    public abstract void AddTo(BodySites sites);

    /// <summary>Why the rest of the code says that this body need not close it, or null.</summary>
    public string? WhyNeedNotClose(Resource resource, BodySites sites)
    {
        if (_excuse?.Resource != resource)
            _excuse = (resource, FindExcuse(resource, sites));
        return _excuse.Value.Reason;
    }

    /// <summary>Whether an exit that skips only the close, or that succeeds where the close fails, is a fault too.</summary>
    public virtual bool MustCloseOnSuccess(Resource resource, BodySites sites) => false;

    protected static Pair PairOf(Basis basis, string name, string open, string close, PairOptions options)
    {
        PairDefinition line = new(new("", open), new("", close), options | Leniency);
        return new($"'{name}'", name, ImmutableList.Create(line)) { Basis = basis };
    }

    /// <summary>It may read other members, and so is asked only of a pair that has a fault.</summary>
    protected virtual string? FindExcuse(Resource resource, BodySites sites) => null;
}
