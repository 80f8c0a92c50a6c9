using System.Collections.Concurrent;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>Finds the source code that a call can run.</summary>
internal sealed class Dispatch
{
    private readonly ScopeAnalysis _analysis;
    private readonly Lazy<ILookup<ISymbol?, INamedTypeSymbol>> _subtypes;
    private readonly ConcurrentDictionary<(ISymbol, ISymbol), IMethodSymbol[]> _targets = new();

    public Dispatch(ScopeAnalysis analysis)
    {
        _analysis = analysis;
        _subtypes = new(() => TypesIn(analysis.Sources.Compilation.Assembly.GlobalNamespace)
            .SelectMany(type => type.AndSupertypes(), (type, super) => (type, super))
            .ToLookup<(INamedTypeSymbol Type, ITypeSymbol Super), ISymbol?, INamedTypeSymbol>(each => each.Super.OriginalDefinition, each => each.Type, SymbolEqualityComparer.Default));
    }

    /// <summary>The types in source that are, derive from or implement a type.</summary>
    public IEnumerable<INamedTypeSymbol> SubtypesOf(ITypeSymbol type) => _subtypes.Value[type.OriginalDefinition];

    public IEnumerable<IMethodSymbol> TargetsOf(IOperation call)
    {
        IEnumerable<IMethodSymbol> targets = TargetsOf(call, call.Callee() ?? call.HiddenCallee());
        bool isAlsoWritten = call.Parent is IIncrementOrDecrementOperation || (call.Parent is ICompoundAssignmentOperation compound && compound.Target == call);
        return isAlsoWritten ? targets.Concat(TargetsOf(call, (call as IPropertyReferenceOperation)?.Property.SetMethod)) : targets;
    }

    private IMethodSymbol[] TargetsOf(IOperation call, IMethodSymbol? callee)
    {
        if (callee is null)
            return [];
        ITypeSymbol? receiver = call.Instance()?.Unwrap().Type is { TypeKind: not TypeKind.TypeParameter } known && known.AndSupertypes().Any(callee.ContainingType.Is) ? known : callee.ContainingType;
        if (!callee.IsOverridable() || call is IInvocationOperation { IsVirtual: false } || call.Instance()?.Syntax is BaseExpressionSyntax)
            return callee.IsInSource() || (callee.MethodKind == MethodKind.Constructor && callee.ContainingType.IsInSource()) ? [callee.OriginalDefinition] : [];

        // A call on IDisposable or object could run half the program, and says nothing of which half.
        return receiver is null || !receiver.IsInSource() ? [] : _targets.GetOrAdd(
            (callee.OriginalDefinition, receiver),
            _ => SubtypesOf(receiver).Where(type => CanBe(type, receiver)).Select(type => Implementation(type, callee.OriginalDefinition)).OfType<IMethodSymbol>()
                .Where(method => !method.IsAbstract && method.IsInSource()).Distinct<IMethodSymbol>(SymbolEqualityComparer.Default).ToArray());
    }

    /// <summary>The method's own body; for a constructor, its type's initializers too.</summary>
    public IEnumerable<Body> BodiesOf(IMethodSymbol method, CancellationToken cancel)
    {
        Body? own = _analysis.BodyOf(method, cancel);
        if (own is not null)
            yield return own;
        if (method.MethodKind != MethodKind.Constructor)
            yield break;
        if (own is null && BaseConstructor(method, cancel) is { } inherited)
        {
            foreach (Body body in BodiesOf(inherited, cancel))
                yield return body;
        }

        foreach (ISymbol member in method.ContainingType.GetMembers().Where(member => member is IFieldSymbol or IPropertySymbol && !member.IsStatic))
        {
            if (SourceBodies.Declaration(member, cancel)?.ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault() is { } initializer
                && _analysis.Sources.OperationAt(initializer, cancel) is { } operation && _analysis.MemberAround(operation, cancel) is { } found)
            {
                yield return found.Root;
            }
        }
    }

    /// <summary>What runs when <paramref name="declared"/> is called on an instance of exactly this type.</summary>
    public static IMethodSymbol? Implementation(INamedTypeSymbol type, IMethodSymbol declared)
    {
        if (declared.ContainingType.TypeKind == TypeKind.Interface)
        {
            ISymbol? member = type.AllInterfaces.SelectMany(contract => contract.GetMembers(declared.Name)).FirstOrDefault(each => each.OriginalDefinition.Is(declared));
            if (member is null || type.FindImplementationForInterfaceMember(member) is not IMethodSymbol implementation)
                return null;
            declared = implementation.OriginalDefinition;
        }

        return type.AndBases().SelectMany(each => each.GetMembers(declared.Name)).OfType<IMethodSymbol>()
            .FirstOrDefault(method => method.AndDeclarationsAbove().Any(above => above.OriginalDefinition.Is(declared)))?.OriginalDefinition ?? declared;
    }

    /// <summary>What a primary or a default constructor calls first.</summary>
    private IMethodSymbol? BaseConstructor(IMethodSymbol constructor, CancellationToken cancel)
    {
        if (constructor.ContainingType.BaseType is not { } type || !type.IsInSource())
            return null;
        IMethodSymbol? called = (SourceBodies.Declaration(constructor, cancel) as TypeDeclarationSyntax)?.BaseList?.Types.FirstOrDefault() is PrimaryConstructorBaseTypeSyntax call
            ? _analysis.Sources.ModelFor(call)?.GetSymbolInfo(call, cancel).Symbol as IMethodSymbol
            : type.InstanceConstructors.FirstOrDefault(each => each.Parameters.IsEmpty);
        return called?.OriginalDefinition;
    }

    /// <summary>A subtype of <c>Store&lt;int&gt;</c> is no <c>Store&lt;string&gt;</c>.</summary>
    private bool CanBe(INamedTypeSymbol type, ITypeSymbol receiver) =>
        type.IsGenericType || receiver is not INamedTypeSymbol { IsGenericType: true } generic || generic.TypeArguments.Any(argument => argument is not INamedTypeSymbol { IsGenericType: false })
        || _analysis.Sources.Compilation.HasImplicitConversion(type, receiver);

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) => container is INamespaceSymbol space
        ? space.GetMembers().SelectMany(TypesIn)
        : container.GetTypeMembers().SelectMany(TypesIn).Prepend((INamedTypeSymbol)container);
}
