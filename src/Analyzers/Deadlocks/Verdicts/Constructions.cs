using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Reads from every construction of a lock how many holders it lets in, and whether it lets one in twice.</summary>
internal sealed class Constructions(SourceBodies sources, CancellationToken cancel)
{
    private const int MostSteps = 8;

    private readonly Origins _origins = new(sources, cancel);

    /// <summary>Whether one holder keeps others out. A semaphore must be seen to have one slot.</summary>
    public bool IsExclusive(AccessPath path, Acquisition acquisition) =>
        !acquisition.Has(PairOptions.Signal | PairOptions.Keyed)
        || All(path, creation => acquisition.Has(PairOptions.Keyed) ? HasOneSlotForEachKey(creation) : HasOneSlot(creation, path));

    /// <summary>Whether a lock that can be made with a <c>LockRecursionPolicy</c> never is made to support recursion.</summary>
    public bool RefusesRecursion(AccessPath path) =>
        path.Holder?.VariableType() is not INamedTypeSymbol type
        || !type.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Any(IsPolicy)
        || All(path, creation => creation.Arguments.Where(each => IsPolicy(each.Parameter)).All(each => IsAlways(0, each.Value, path)));

    private static bool IsPolicy(IParameterSymbol? parameter) => parameter?.Type.IsNamed("Threading", "LockRecursionPolicy") == true;

    private static bool IsMaximum(ISymbol? symbol) => string.Equals(symbol?.Name, "maxCount", StringComparison.OrdinalIgnoreCase);

    /// <summary>The count is a parameter or a property of the options, so options that are made elsewhere do not tell.</summary>
    private static bool HasOneSlotForEachKey(IObjectCreationOperation creation) =>
        creation.Arguments.All(argument =>
            argument.Value.Unwrap() is IObjectCreationOperation or IDelegateCreationOperation { Target: IAnonymousFunctionOperation }
            || argument.Parameter?.Type is { IsValueType: true } or { TypeKind: TypeKind.Interface })
        && creation.Descendants().All(part => part switch
        {
            IArgumentOperation argument when IsMaximum(argument.Parameter) => argument.Value.Number() == 1,
            IAssignmentOperation write when IsMaximum(write.Target.Variable()) => write.Value.Number() == 1,
            _ => true,
        });

    private bool HasOneSlot(IObjectCreationOperation creation, AccessPath path) =>
        creation.Arguments.Where(argument => argument.Parameter?.Type.IsInteger() == true).ToArray() is { Length: > 0 } counts
        && Array.TrueForAll(counts, count => IsAlways(1, count.Value, path));

    private bool All(AccessPath path, Func<IObjectCreationOperation, bool> fits) =>
        Of(path.Holder) is { Count: > 0 } creations && creations.TrueForAll(creation => fits(creation));

    /// <summary>Null if the variable can be given an object whose construction is out of sight.</summary>
    private List<IObjectCreationOperation>? Of(ISymbol? holder)
    {
        if (holder is null || _origins.Behind(holder).Exists(IsOutOfSight))
            return null;
        IOperation[] values = [.. _origins.Of(holder).SelectMany(ThroughFactory)];
        return Array.TrueForAll(values, value => value is IObjectCreationOperation && !IsMadeAtEachUse(value))
            ? [.. values.Cast<IObjectCreationOperation>()]
            : null;
    }

    /// <summary>What the <c>NewGate()</c> of <c>_gate = NewGate();</c> returns.</summary>
    private IEnumerable<IOperation> ThroughFactory(IOperation value) =>
        value is IInvocationOperation { TargetMethod: var factory } && sources.Owns(factory) && !factory.IsOverridable()
        && value.StoredIn() is IFieldSymbol or IPropertySymbol
            ? sources.ResultsOf(factory, cancel).Select(result => result?.Unwrap() ?? value).DefaultIfEmpty(value)
            : [value];

    private static bool IsMadeAtEachUse(IOperation creation) =>
        creation.Consumer() is IReturnOperation && creation.Syntax.Ancestors().Any(outer => outer is PropertyDeclarationSyntax);

    private bool IsOutOfSight(ISymbol variable) => !sources.Owns(variable)
        || (variable is IParameterSymbol parameter
            && (parameter.ContainingSymbol.IsVisibleOutside() || !_origins.PassedTo(parameter).Any()));

    /// <summary>A constant may come through the constructors of the wrapper that has the lock.</summary>
    private bool IsAlways(long wanted, IOperation value, AccessPath path)
    {
        if (ConstantOf(value) is { } constant)
            return constant == wanted;
        ISymbol? wrapper = path.Members.Length > 1 ? path.Members[^2] : path.Members.IsEmpty ? null : path.Variable;
        return value.Variable() is IParameterSymbol parameter
            && Of(wrapper) is { Count: > 0 } creations
            && creations.TrueForAll(creation => GivenBy(creation, parameter) == wanted);
    }

    private long? ConstantOf(IOperation value) =>
        value.Number() is null && value.Variable() is (IFieldSymbol or IPropertySymbol) and var member
            ? (sources.ValuesOf(member, cancel) is [{ } only] ? only.Number() : null)
            : value.Number();

    /// <summary>What a construction passes for a parameter, also through <c>: this(…)</c>.</summary>
    private long? GivenBy(IOperation construction, IParameterSymbol parameter)
    {
        Dictionary<ISymbol, long?> values = new(SymbolEqualityComparer.Default);
        IOperation? call = construction;
        for (int steps = 0; steps < MostSteps && call?.Callee() is { } constructor; steps++)
        {
            foreach (IArgumentOperation argument in call.Arguments().Where(each => each.Parameter is not null))
            {
                long? passedOn = argument.Value.Variable() is { } variable && values.TryGetValue(variable, out long? known) ? known : null;
                values[argument.Parameter!.OriginalDefinition] = ConstantOf(argument.Value) ?? passedOn;
            }

            if (values.TryGetValue(parameter, out long? value))
                return value;
            IOperation? initializer = (sources.BodyOf(constructor, cancel) as IConstructorBodyOperation)?.Initializer;
            call = (initializer as IExpressionStatementOperation)?.Operation ?? initializer;
        }

        return null;
    }
}
