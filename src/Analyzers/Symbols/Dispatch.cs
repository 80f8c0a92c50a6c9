using System.Collections.Concurrent;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Finds the methods in this compilation that a call can run.</summary>
internal sealed class Dispatch(SourceBodies sources, DeclaredTypes types)
{
    private readonly Lazy<ILookup<ISymbol?, INamedTypeSymbol>> _subtypes = new(() => IndexSubtypes(sources.Compilation));
    private readonly ConcurrentDictionary<ITypeSymbol, INamedTypeSymbol[]> _ownSubtypes = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<(ISymbol, ISymbol), IMethodSymbol[]> _targets = new();

    /// <summary>The types in source that are, derive from or implement a type.</summary>
    public IEnumerable<INamedTypeSymbol> SubtypesOf(ITypeSymbol type) => sources.Owns(type)
        ? _ownSubtypes.GetOrAdd(type.OriginalDefinition, FindSubtypes)
        : _subtypes.Value[type.OriginalDefinition];

    public IEnumerable<IMethodSymbol> TargetsOf(IOperation call)
    {
        bool isAlsoWritten = call.Parent is IIncrementOrDecrementOperation
            || (call.Parent is ICompoundAssignmentOperation compound && compound.Target == call);
        IMethodSymbol? setter = isAlsoWritten ? (call as IPropertyReferenceOperation)?.Property.SetMethod : null;
        return new[] { call.Callee() ?? call.HiddenCallee(), setter }.OfType<IMethodSymbol>()
            .SelectMany(callee => TargetsOf(callee, call.Instance()?.Unwrap().Type, call.IsVirtualCall()));
    }

    public IMethodSymbol[] TargetsOf(IMethodSymbol callee, ITypeSymbol? receiver, bool isVirtual)
    {
        if (!isVirtual || !callee.IsOverridable())
            return sources.Owns(callee) ? [callee.OriginalDefinition] : [];

        bool isNarrower = receiver is { TypeKind: not TypeKind.TypeParameter }
            && receiver.AndSupertypes().Any(callee.ContainingType.Is);
        ITypeSymbol type = isNarrower ? receiver! : callee.ContainingType;

        // A call on IDisposable or object could run half the program, and says nothing of which half.
        return sources.Owns(type)
            ? _targets.GetOrAdd((callee.OriginalDefinition, type), _ => Implementations(callee.OriginalDefinition, type))
            : [];
    }

    /// <summary>False if the receiver is a member that is only given new objects, none of which has that implementation.</summary>
    public bool CanRun(IMethodSymbol target, IMethodSymbol callee, IOperation? receiver, CancellationToken cancel) =>
        !callee.IsOverridable()
        || new Origins(sources, cancel).ClassesMadeFor(receiver.Variable()) is not { Length: > 0 } classes
        || classes.Any(made => target.Is(Implementation(made, callee.OriginalDefinition)));

    /// <summary>What runs when <paramref name="declared"/> is called on an instance of exactly this type.</summary>
    public static IMethodSymbol? Implementation(INamedTypeSymbol type, IMethodSymbol declared)
    {
        if (declared.ContainingType.TypeKind == TypeKind.Interface)
        {
            ISymbol? member = type.AllInterfaces.SelectMany(contract => contract.GetMembers(declared.Name))
                .FirstOrDefault(each => each.OriginalDefinition.Is(declared));
            if (member is null || type.FindImplementationForInterfaceMember(member) is not IMethodSymbol implementation)
                return null;
            declared = implementation.OriginalDefinition;
        }

        IMethodSymbol? nearest = type.AndBases().SelectMany(each => each.GetMembers(declared.Name)).OfType<IMethodSymbol>()
            .FirstOrDefault(method => method.AndDeclarationsAbove().Any(above => above.OriginalDefinition.Is(declared)));
        return nearest?.OriginalDefinition ?? declared;
    }

    private IMethodSymbol[] Implementations(IMethodSymbol declared, ITypeSymbol receiver) => SubtypesOf(receiver)
        .Where(type => CanBe(type, receiver))
        .Select(type => Implementation(type, declared))
        .OfType<IMethodSymbol>()
        .Where(method => !method.IsAbstract && sources.Owns(method))
        .Distinct<IMethodSymbol>(SymbolEqualityComparer.Default)
        .ToArray();

    /// <summary>A subtype of <c>Store&lt;int&gt;</c> is no <c>Store&lt;string&gt;</c>.</summary>
    private bool CanBe(INamedTypeSymbol type, ITypeSymbol receiver) =>
        type.IsGenericType
        || receiver is not INamedTypeSymbol { IsGenericType: true } generic
        || generic.TypeArguments.Any(argument => argument is not INamedTypeSymbol { IsGenericType: false })
        || sources.Compilation.HasImplicitConversion(type, receiver);

    /// <summary>Each step down from a type in source is spelt in a base list, so no other type need be looked at.</summary>
    private INamedTypeSymbol[] FindSubtypes(ITypeSymbol upper) =>
    [
        .. types.Project.Below(upper.Name).Select(types.SymbolOf)
            .Prepend(upper as INamedTypeSymbol)
            .OfType<INamedTypeSymbol>()
            .Where(type => type.IsKindOf(upper))
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default),
    ];

    private static ILookup<ISymbol?, INamedTypeSymbol> IndexSubtypes(Compilation compilation) =>
        compilation.Assembly.GlobalNamespace.AllTypes()
            .SelectMany(type => type.AndSupertypes(), (type, super) => (Type: type, Super: (ISymbol?)super.OriginalDefinition))
            .ToLookup(each => each.Super, each => each.Type, SymbolEqualityComparer.Default);
}
