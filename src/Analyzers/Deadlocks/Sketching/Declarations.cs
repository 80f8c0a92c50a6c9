using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds a compilation's own types and members by name, which rules out most names of a body with one look-up.</summary>
internal sealed class Declarations
{
    private readonly SourceBodies _sources;
    private readonly Lazy<ILookup<string, INamedTypeSymbol>> _byName, _byMember;
    private readonly ConcurrentDictionary<string, bool> _runsWhenRead = new(), _methods = new();

    public Declarations(SourceBodies sources)
    {
        _sources = sources;
        _byName = new(() => sources.Compilation.Assembly.GlobalNamespace.AllTypes().ToLookup(type => type.Name));
        _byMember = new(() => _byName.Value.SelectMany(alike => alike)
            .SelectMany(type => type.MemberNames, (type, name) => (Type: type, Name: name))
            .ToLookup(each => each.Name, each => each.Type));
        Types = new(sources) { Guess = Guess };
    }

    /// <summary>Takes a name that only one type in source has to mean that type, and gives <c>object</c> for a library's.</summary>
    public DeclaredTypes Types { get; }

    public IEnumerable<INamedTypeSymbol> TypesNamed(string name) => _byName.Value[name];

    public bool IsDelegate(string typeName) => TypesNamed(typeName).Any(type => type.TypeKind == TypeKind.Delegate);

    public bool Has(string name) => _byMember.Value.Contains(name);

    /// <summary>The members with a name, or none if so many types have one that the name tells nothing.</summary>
    public ISymbol[] Named(string name) =>
        _byMember.Value[name].Count() > Budget.MostTargets ? [] : [.. _byMember.Value[name].SelectMany(type => type.GetMembers(name))];

    public bool MayBeMethod(string name) =>
        Has(name) && _methods.GetOrAdd(name, each => Named(each) is [IMethodSymbol, ..]);

    public IEnumerable<IMethodSymbol> Extensions(string name) => _byMember.Value[name]
        .Where(type => type.MightContainExtensionMethods)
        .SelectMany(type => type.GetMembers(name).OfType<IMethodSymbol>())
        .Where(method => method.IsExtensionMethod);

    /// <summary>Whether reading or writing a member of that name can run code: that of a property, or a delegate's.</summary>
    public bool MayRunUncalled(string name, CancellationToken cancel)
    {
        if (!Has(name))
            return false;
        if (!_runsWhenRead.TryGetValue(name, out bool runs))
            _runsWhenRead[name] = runs = _byMember.Value[name].Any(type => type.GetMembers(name).Any(member => MayRun(member, cancel)));
        return runs;
    }

    private ITypeSymbol? Guess(SimpleNameSyntax name)
    {
        if (name is IdentifierNameSyntax && TypesNamed(name.Identifier.ValueText) is IList<INamedTypeSymbol> and [{ Arity: 0 } only])
            return only;
        bool mayBeOwn = name.DescendantTokens().Any(word => _byName.Value.Contains(word.ValueText))
            || name.Ancestors().Any(outer => outer is TypeDeclarationSyntax { Arity: > 0 });
        return mayBeOwn ? null : _sources.Compilation.ObjectType;
    }

    private bool MayRun(ISymbol member, CancellationToken cancel) => member switch
    {
        IEventSymbol => true,
        IPropertySymbol { Type.TypeKind: not TypeKind.Delegate } property => !property.IsAbstract && HasCall(_sources.Declaration(property, cancel)),
        _ => member.VariableType()?.TypeKind == TypeKind.Delegate,
    };

    /// <summary>Most properties with code only pass a field along.</summary>
    private bool HasCall(SyntaxNode? property) =>
        property?.DescendantNodes(outer => outer is not (AttributeListSyntax or EqualsValueClauseSyntax)).Any(node => node
            is InvocationExpressionSyntax or LockStatementSyntax or MemberAccessExpressionSyntax { Expression: not ThisExpressionSyntax } or UsingStatementSyntax or ElementAccessExpressionSyntax
            || (node is IdentifierNameSyntax name && IsProperty(name.Identifier.ValueText))) == true;

    private bool IsProperty(string name) => _byMember.Value[name].Any(type => type.GetMembers(name) is [IPropertySymbol]);
}
