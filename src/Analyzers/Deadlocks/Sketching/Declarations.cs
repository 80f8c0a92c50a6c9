using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// Finds a compilation's own types and members by name, which rules out most names of a body with one look-up.
/// It goes by syntax where it can: after an edit, the compiler has not yet made the members of other types.
/// </summary>
internal sealed class Declarations
{
    private readonly SourceBodies _sources;
    private readonly Lazy<Dictionary<string, List<INamedTypeSymbol>>> _byName, _byMember;
    private readonly ConcurrentDictionary<string, Uses> _uses = new();
    private readonly ConcurrentDictionary<string, IMethodSymbol[]> _extensions = new();
    private readonly ConcurrentDictionary<SyntaxNode, ILookup<string, MemberDeclarationSyntax>> _members = new();

    public Declarations(SourceBodies sources)
    {
        _sources = sources;
        _byName = new(() => Index(sources.Compilation.Assembly.GlobalNamespace.AllTypes(), type => [type.Name]));
        _byMember = new(() => Index(_byName.Value.Values.SelectMany(alike => alike), MemberNamesOf));
        Types = new(sources) { Guess = Guess };
    }

    /// <summary>How a name that is not called can still lead to code.</summary>
    [Flags]
    private enum Uses
    {
        None = 0,
        AsMethodGroup = 1,
        AsProperty = 2,
        AsDelegate = 4,
    }

    /// <summary>Takes a name that only one type in source has to mean that type, and gives <c>object</c> for a library's.</summary>
    public DeclaredTypes Types { get; }

    public bool HasType(string name) => _byName.Value.ContainsKey(name);

    public bool Has(string member) => _byMember.Value.ContainsKey(member);

    public bool MayBeDelegate(TypeSyntax? type) =>
        ((type as NullableTypeSyntax)?.ElementType ?? type) is NameSyntax spelt
        && ((spelt as QualifiedNameSyntax)?.Right ?? spelt as SimpleNameSyntax)?.Identifier.ValueText is { } name
        && (name is "Action" or "Func" or "Predicate" or "Comparison" or "Converter" or "EventHandler"
            || Find(_byName, name).Exists(each => each.TypeKind == TypeKind.Delegate));

    /// <summary>The members with a name, or none if so many types have one that the name tells nothing.</summary>
    public ISymbol[] Named(string name) =>
        Find(_byMember, name) is { Count: <= Budget.MostTargets } types ? [.. types.SelectMany(type => type.GetMembers(name))] : [];

    public IMethodSymbol[] Extensions(string name) => _extensions.GetOrAdd(name, each =>
    [
        .. Find(_byMember, each).Where(type => type.IsStatic)
            .SelectMany(type => type.GetMembers(each).OfType<IMethodSymbol>())
            .Where(method => method.IsExtensionMethod),
    ]);

    /// <summary>What a virtual call on a receiver can run, among the types that declare a member of its name.</summary>
    public IEnumerable<IMethodSymbol> Implementations(IMethodSymbol declared, ITypeSymbol receiver) =>
        Find(_byMember, declared.SpelledName())
            .Where(type => type.AndSupertypes().Any(each => each.OriginalDefinition.Is(receiver.OriginalDefinition)))
            .Select(type => Dispatch.Implementation(type, declared.OriginalDefinition))
            .Append(declared.OriginalDefinition)
            .OfType<IMethodSymbol>()
            .Where(method => !method.IsAbstract)
            .Distinct<IMethodSymbol>(SymbolEqualityComparer.Default);

    /// <summary>Whether a use of a name that is no call can run code. A receiver that is known already makes that quick to tell.</summary>
    public bool MayRunUncalled(string name, SyntaxNode use, ITypeSymbol? receiver, CancellationToken cancel)
    {
        if (receiver is not null)
            return Outline.MemberOf(receiver, name) is not IFieldSymbol || Lambdas.IsInvoked(use);
        Uses uses = _uses.TryGetValue(name, out Uses known) ? known : _uses[name] = UsesOf(name, cancel);
        return (uses & Uses.AsProperty) != 0
            || ((uses & Uses.AsMethodGroup) != 0 && use.Parent is ArgumentSyntax or EqualsValueClauseSyntax)
            || ((uses & Uses.AsDelegate) != 0 && Lambdas.IsInvoked(use));
    }

    private static IEnumerable<string> MemberNamesOf(INamedTypeSymbol type) => type.TypeKind == TypeKind.Enum ? [] : type.MemberNames;

    private static List<INamedTypeSymbol> Find(Lazy<Dictionary<string, List<INamedTypeSymbol>>> index, string name) =>
        index.Value.TryGetValue(name, out List<INamedTypeSymbol>? types) ? types : [];

    private static Dictionary<string, List<INamedTypeSymbol>> Index(
        IEnumerable<INamedTypeSymbol> types, Func<INamedTypeSymbol, IEnumerable<string>> namesOf)
    {
        Dictionary<string, List<INamedTypeSymbol>> index = [];
        foreach (INamedTypeSymbol type in types)
        {
            foreach (string name in namesOf(type))
            {
                if (!index.TryGetValue(name, out List<INamedTypeSymbol>? alike))
                    index[name] = alike = new(1);
                alike.Add(type);
            }
        }

        return index;
    }

    private static IEnumerable<SyntaxToken> NamesOf(MemberDeclarationSyntax member) => member switch
    {
        MethodDeclarationSyntax method => [method.Identifier],
        PropertyDeclarationSyntax property => [property.Identifier],
        EventDeclarationSyntax raised => [raised.Identifier],
        BaseFieldDeclarationSyntax field => field.Declaration.Variables.Select(each => each.Identifier),
        _ => [],
    };

    private IEnumerable<MemberDeclarationSyntax> MembersNamed(string name, INamedTypeSymbol type, CancellationToken cancel) =>
        _sources.PartsOf(type).SelectMany(part => MembersOf(part.GetSyntax(cancel))[name]);

    private ILookup<string, MemberDeclarationSyntax> MembersOf(SyntaxNode type) => _members.GetOrAdd(type, part =>
        part.ChildNodes().OfType<MemberDeclarationSyntax>()
            .SelectMany(NamesOf, (member, name) => (Member: member, Name: name.ValueText))
            .ToLookup(each => each.Name, each => each.Member));

    private Uses UsesOf(string name, CancellationToken cancel) => Find(_byMember, name) is { Count: <= Budget.MostTargets } types
        ? types.SelectMany(type => MembersNamed(name, type, cancel)).Aggregate(Uses.None, (all, member) => all | UsesOf(member))
        : Uses.AsProperty;

    private Uses UsesOf(MemberDeclarationSyntax member) => member switch
    {
        MethodDeclarationSyntax => Uses.AsMethodGroup,
        FieldDeclarationSyntax field => MayBeDelegate(field.Declaration.Type) ? Uses.AsDelegate : Uses.None,
        PropertyDeclarationSyntax property when MayBeDelegate(property.Type) => Uses.AsDelegate,
        PropertyDeclarationSyntax property => MayCall(property) ? Uses.AsProperty : Uses.None,
        _ => Uses.AsDelegate,
    };

    /// <summary>Most properties with code only pass a field of their own along.</summary>
    private bool MayCall(PropertyDeclarationSyntax property) =>
        ((SyntaxNode?)property.AccessorList ?? property.ExpressionBody)?.DescendantNodes().Any(node => node switch
        {
            InvocationExpressionSyntax or LockStatementSyntax or ElementAccessExpressionSyntax or ObjectCreationExpressionSyntax => true,
            MemberAccessExpressionSyntax { Expression: not ThisExpressionSyntax } or MemberBindingExpressionSyntax => true,
            IdentifierNameSyntax { Identifier.ValueText: not "value" and var name } =>
                MembersOf(property.Parent!)[name].FirstOrDefault() is not FieldDeclarationSyntax,
            _ => false,
        }) == true;

    private ITypeSymbol? Guess(SimpleNameSyntax name)
    {
        if (name is IdentifierNameSyntax && Find(_byName, name.Identifier.ValueText) is [{ Arity: 0 } only])
            return only;
        bool mayBeOwn = name.DescendantTokens().Any(word => HasType(word.ValueText))
            || name.Ancestors().Any(outer => outer is TypeDeclarationSyntax { Arity: > 0 });
        return mayBeOwn ? null : _sources.Compilation.ObjectType;
    }
}
