using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds a compilation's own members by name, which rules out most names of a body with one look-up.</summary>
internal sealed class Declarations(SourceBodies sources)
{
    private readonly Lazy<ILookup<string, INamedTypeSymbol>> _types = new(() => sources.Compilation.Assembly.GlobalNamespace.AllTypes()
        .SelectMany(type => type.MemberNames, (type, name) => (Type: type, Name: name))
        .ToLookup(each => each.Name, each => each.Type));

    private readonly ConcurrentDictionary<string, bool> _runsWhenRead = new();
    private readonly Lazy<HashSet<string>> _delegates = new(() =>
        [.. sources.Compilation.Assembly.GlobalNamespace.AllTypes().Where(type => type.TypeKind == TypeKind.Delegate).Select(type => type.Name)]);

    public bool IsDelegate(string typeName) => _delegates.Value.Contains(typeName);

    public bool Has(string name) => _types.Value.Contains(name);

    /// <summary>The members with a name, or none if so many types have one that the name tells nothing.</summary>
    public ISymbol[] Named(string name) =>
        _types.Value[name].Skip(Budget.MostTargets).Any() ? [] : [.. _types.Value[name].SelectMany(type => type.GetMembers(name))];

    public IEnumerable<IMethodSymbol> Extensions(string name) => _types.Value[name]
        .Where(type => type.MightContainExtensionMethods)
        .SelectMany(type => type.GetMembers(name).OfType<IMethodSymbol>())
        .Where(method => method.IsExtensionMethod);

    /// <summary>Whether the name can lead to code where it is not called: as a property, a method group or a delegate.</summary>
    public bool MayRunUncalled(string name, CancellationToken cancel)
    {
        if (!Has(name))
            return false;
        if (!_runsWhenRead.TryGetValue(name, out bool runs))
            _runsWhenRead[name] = runs = _types.Value[name].Any(type => type.GetMembers(name).Any(member => MayRun(member, cancel)));
        return runs;
    }

    private bool MayRun(ISymbol member, CancellationToken cancel) => member switch
    {
        IMethodSymbol or IEventSymbol => true,
        IPropertySymbol property when !sources.IsAutoAccessor((property.GetMethod ?? property.SetMethod)!, cancel) => true,
        _ => member.VariableType()?.TypeKind == TypeKind.Delegate,
    };
}
