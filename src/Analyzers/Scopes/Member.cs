using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>One operation tree, split into its bodies, with the uses of its variables.</summary>
internal sealed class Member
{
    private readonly Dictionary<IOperation, Body> _byOperation = [];
    private ILookup<ISymbol?, IOperation>? _uses;

    public Member(IOperation root, ISymbol owner, HalfFinder halves, CancellationToken cancel)
    {
        Body current = Add(root, owner, null);
        foreach (IOperation operation in root.Descendants())
        {
            if (Bodies.Count > 1)
                current = BodyOf(operation);
            current.Operations.Add(operation);
            HasAliases |= operation.Kind == OperationKind.LocalReference && IsAliased(operation);
            if (operation is IAnonymousFunctionOperation or ILocalFunctionOperation)
                Add(operation, (operation as ILocalFunctionOperation)?.Symbol ?? ((IAnonymousFunctionOperation)operation).Symbol, current);
            else if (operation is ILockOperation statement)
                current.LockStatements.Add(statement);
            else
                halves.Collect(operation, current.Halves, cancel);
        }

        foreach (Body body in Bodies)
        {
            if (body.Operation is ILocalFunctionOperation && NeedsCallers(body))
                body.InlinedInto = SoleCaller(body);
        }
    }

    /// <summary>The member's own body first, and each function after the body around it.</summary>
    public List<Body> Bodies { get; } = [];

    public Body Root => Bodies[0];

    public bool HasAliases { get; }

    /// <summary>Whether a reference or a pointer to the variable is taken, through which it can change unseen.</summary>
    public static bool IsAliased(IOperation use) =>
        use.Parent is IAddressOfOperation or IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref } };

    public Body BodyOf(IOperation operation) => operation.EnclosingFunction() is { } function ? _byOperation[function] : Root;

    public Body? BodyOf(ISymbol owner) => Bodies.Find(body => body.Owner.Is(owner.OriginalDefinition));

    /// <summary>Every reference to a variable or a local function.</summary>
    public IEnumerable<IOperation> UsesOf(ISymbol symbol)
    {
        _uses ??= Bodies.SelectMany(body => body.Operations).ToLookup<IOperation, ISymbol?>(
            operation => operation switch
            {
                ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation or IPropertyReferenceOperation => operation.Variable(),
                IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } call => call.TargetMethod.OriginalDefinition,
                IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } reference => reference.Method.OriginalDefinition,
                IVariableDeclaratorOperation declarator => declarator.Symbol,
                _ => null,
            },
            SymbolEqualityComparer.Default);
        return _uses[symbol];
    }

    /// <summary>The references that change a variable, apart from its declaration.</summary>
    public IEnumerable<IOperation> WritesTo(ISymbol variable) => UsesOf(variable).Where(IsWrite);

    /// <summary>What a local is declared with, if nothing else is ever written to it.</summary>
    public IOperation? SoleValueOf(ISymbol variable) => variable is ILocalSymbol && !WritesTo(variable).Any()
        ? UsesOf(variable).OfType<IVariableDeclaratorOperation>().FirstOrDefault()?.GetVariableInitializer()?.Value
        : null;

    private static bool IsWrite(IOperation use) => use.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == use,
        IIncrementOrDecrementOperation or IAddressOfOperation or IArgumentOperation { Parameter.RefKind: RefKind.Out } => true,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref } => true,
        ITupleOperation tuple => IsWrite(tuple),
        _ => false,
    };

    private Body Add(IOperation operation, ISymbol owner, Body? parent)
    {
        Body body = new(this, operation, owner, parent);
        Bodies.Add(body);
        _byOperation[operation] = body;
        return body;
    }

    /// <summary>Whether a local function makes sense only with its callers: it shares a pair or a variable with them.</summary>
    private bool NeedsCallers(Body function, int depth = 0)
    {
        if (function.IsIterator)
            return false;
        foreach (IGrouping<Pair, HalfUse> uses in function.Halves.GroupBy(use => use.Half.Pair))
        {
            bool isWhole = uses.Key.Has(PairOptions.Scope) || (uses.Any(use => use.Half.Role == Role.Open) && uses.Any(use => use.Half.Role == Role.Close));
            bool CallerHas(Role role) => function.Parent!.Halves.Exists(use => use.Half.Pair == uses.Key && use.Half.Role == role);
            if (!isWhole || CallerHas(Role.Open) != CallerHas(Role.Close))
                return true;
        }

        return function.Operations.Exists(operation => operation switch
        {
            ILocalReferenceOperation local => !function.Declares(local.Local) && (IsWrite(local) || local.Parent is IInvocationOperation { TargetMethod.Name: "Dispose" }),
            IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } call =>
                depth < 2 && BodyOf(call.TargetMethod) is { } callee && callee != function && NeedsCallers(callee, depth + 1),
            _ => false,
        });
    }

    /// <summary>The one body that calls a function, directly or through other local functions; null if the calls cannot all be followed.</summary>
    private Body? SoleCaller(Body function)
    {
        HashSet<Body> seen = [], callers = [];
        Stack<Body> pending = new([function]);
        while (pending.Count > 0)
        {
            Body callee = pending.Pop();
            foreach (IOperation use in UsesOf(callee.Owner))
            {
                Body caller = BodyOf(use);
                if (use is not IInvocationOperation || caller == function || (callee.IsAsync && !use.IsAwaited()))
                    return null;
                if (caller == function.Parent || caller.Operation is not ILocalFunctionOperation || !NeedsCallers(caller))
                    callers.Add(caller);
                else if (seen.Add(caller))
                    pending.Push(caller);
            }
        }

        return callers.Count == 1 ? callers.First() : null;
    }
}
