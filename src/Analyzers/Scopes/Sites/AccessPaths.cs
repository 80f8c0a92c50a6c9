using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Gives the expressions of one body their access paths, and translates paths between a callee and that body.</summary>
internal sealed class AccessPaths
{
    private const int MostSteps = 16;

    private readonly Body _body;
    private readonly List<Body> _followed;
    private readonly CancellationToken _cancel;
    private readonly ExpressionKeys _keys;
    private readonly Dictionary<string, IReadOnlyList<ISymbol>> _dependencies = [];

    /// <param name="body">The body.</param>
    /// <param name="followed">It, and the local functions that are followed in place.</param>
    /// <param name="cancel">Stops the reading of declarations.</param>
    public AccessPaths(Body body, List<Body> followed, CancellationToken cancel)
    {
        (_body, _followed, _cancel) = (body, followed, cancel);
        _keys = new(StandsFor, _ => false);
    }

    private Member Member => _body.Member;

    /// <summary>Null if the expression has effects, or is too long to compare.</summary>
    public AccessPath? Of(IOperation? operation)
    {
        ImmutableArray<ISymbol> members = ImmutableArray<ISymbol>.Empty;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            if (operation is null)
                return new(PathRoot.Static, members);
            operation = Meant(operation);
            switch (operation)
            {
                case IFieldReferenceOperation or IPropertyReferenceOperation { Arguments.IsEmpty: true }:
                    members = members.Insert(0, Canonical(operation.Variable()!, Member.Sources, _cancel));
                    operation = operation.Instance();
                    break;
                case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                    return new(PathRoot.This, members);
                case IParameterReferenceOperation { Parameter: var parameter } when IsKeptByType(parameter):
                    return new(PathRoot.This, members.Insert(0, parameter));
                case ILocalReferenceOperation or IParameterReferenceOperation:
                    return new(PathRoot.Variable, members) { Variable = operation.Variable() };
                default:
                    return OfExpression(operation)?.Then(members);
            }
        }

        return null;
    }

    /// <summary>A path for an expression as a whole, or for an object together with the key that is locked in it.</summary>
    public AccessPath? OfExpression(params IOperation[] parts)
    {
        if (_keys.Spell("", parts) is not { } key)
            return null;
        _dependencies[key.Text] = key.Dependencies;
        return new(PathRoot.Expression, ImmutableArray<ISymbol>.Empty) { Expression = key.Text };
    }

    public IReadOnlyList<ISymbol> DependenciesOf(AccessPath path) =>
        [.. path.Expression is { } text ? _dependencies[text] : path.Variable is { } variable ? [variable] : [], .. path.Members];

    /// <summary>What a path in a callee's summary names at one call.</summary>
    public AccessPath AtCall(AccessPath path, SummarisedCall call)
    {
        if (call.RootOf(path) is { } root)
            return Of(root)?.Then(path.Members) ?? path.Blurred();
        bool staysAsItIs = path.Root switch
        {
            PathRoot.This => call.SharesThis,
            PathRoot.Variable => !call.Declares(path.Variable!),
            _ => true,
        };
        return staysAsItIs ? path : path.Blurred();
    }

    /// <summary>What a path of this body means to its callers.</summary>
    public AccessPath ForCallers(AccessPath path)
    {
        bool isOwnVariable = path.Variable is { } variable && _followed.Exists(each => each.Declares(variable));
        bool isSteadyParameter = path.Variable is IParameterSymbol parameter
            && _body.Declares(parameter)
            && (parameter.RefKind != RefKind.None || !Member.WritesTo(parameter).Any());
        bool canBeNamed = path.Root != PathRoot.Expression && (!isOwnVariable || isSteadyParameter);
        return canBeNamed && path.Members.Length <= AccessPath.MostMembers ? path : path.Blurred();
    }

    /// <summary>The expression behind casts and aliases.</summary>
    public IOperation Meant(IOperation operation)
    {
        operation = operation.Unwrap();
        for (int steps = 0; steps < MostSteps && StandsFor(operation) is { } meant; steps++)
            operation = meant.Unwrap();
        return operation;
    }

    /// <summary>A parameter of a primary constructor is as good as a field in the type's other members.</summary>
    private bool IsKeptByType(IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } constructor
        && !constructor.Is(Member.Root.Owner);

    /// <summary>One symbol for a property and its overrides, and for a field and a property that only returns it.</summary>
    public static ISymbol Canonical(ISymbol member, SourceBodies sources, CancellationToken cancel)
    {
        while (member is IPropertySymbol { OverriddenProperty: { } overridden })
            member = overridden.OriginalDefinition;
        if (member is not IPropertySymbol { SetMethod: null } || member.IsOverridable() || !member.GetAttributes().IsEmpty)
            return member;
        ISymbol? returned = sources.ValueOf(member, cancel) is IdentifierNameSyntax name
            ? member.ContainingType.GetMembers(name.Identifier.ValueText).FirstOrDefault()
            : null;
        return returned is IFieldSymbol && returned.IsStatic == member.IsStatic ? returned : member;
    }

    private IOperation? StandsFor(IOperation operation) => operation switch
    {
        IConditionalAccessInstanceOperation instance => instance.Accessed(),
        ILocalReferenceOperation local => Copied(local),
        IParameterReferenceOperation reference => Passed(reference.Parameter),
        IMemberReferenceOperation { Instance: IInstanceReferenceOperation } reference => Stored(reference),
        _ => null,
    };

    /// <summary>The variable that a local is only ever a copy of.</summary>
    private IOperation? Copied(ILocalReferenceOperation local)
    {
        if (Member.SoleValueOf(local.Local) is not { } value || value.Variable() is not { } source)
            return null;
        return value.Syntax.Span.End <= local.Syntax.SpanStart && !Member.WritesTo(source).Any() ? value : null;
    }

    /// <summary>A parameter of a function that is followed in place names what its callers pass, if they agree.</summary>
    private IOperation? Passed(IParameterSymbol parameter)
    {
        if (_followed.Count == 1 || _body.Declares(parameter) || !_followed.Exists(each => each.Declares(parameter)))
            return null;
        IOperation[] passed =
        [
            .. Member.UsesOf(parameter.ContainingSymbol)
                .SelectMany(call => call.Arguments())
                .Where(argument => argument.Parameter?.Ordinal == parameter.Ordinal)
                .Select(argument => argument.Value),
        ];
        return passed.Select(value => value.Syntax.ToString()).Distinct().Count() == 1 ? passed[0] : null;
    }

    /// <summary>After <c>_gate = gate;</c> in a constructor, the field names the argument.</summary>
    private IOperation? Stored(IMemberReferenceOperation reference)
    {
        if (_body.Owner is not IMethodSymbol { MethodKind: MethodKind.Constructor } || reference.Variable() is not { } member)
            return null;
        if (Member.WritesTo(member).ToArray() is not [{ Parent: ISimpleAssignmentOperation { Value: var value } }])
            return null;
        value = value.Unwrap() is ICoalesceOperation checkedForNull && checkedForNull.WhenNull.Unwrap() is IThrowOperation
            ? checkedForNull.Value
            : value;
        bool isEarlier = value.Syntax.Span.End <= reference.Syntax.SpanStart;
        return isEarlier && value.Variable() is not null ? value : null;
    }
}
