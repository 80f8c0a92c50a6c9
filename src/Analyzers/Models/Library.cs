using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Models;

/// <summary>Looks up the members that one compilation calls in Library.txt.</summary>
internal sealed class Library
{
    private const string AnyType = "*.";
    private const string ForText = "(text)";

    private readonly ConcurrentDictionary<(IMethodSymbol, ITypeSymbol), Behaviour> _known = new();

    /// <summary>Each name in the file, in full.</summary>
    public static ImmutableDictionary<string, Behaviour> Lines { get; } = Read<Behaviour>();

    /// <summary>Each member in the file that has to do with a memory pool.</summary>
    public static ImmutableDictionary<string, PoolRole> PoolLines { get; } = Read<PoolRole>();

    /// <summary>Each name in the file that marks a test.</summary>
    public static ImmutableDictionary<string, TestMark> TestLines { get; } = Read<TestMark>();

    public static PoolRole RoleOf(IOperation call) =>
        (call.Callee()?.AndDeclarationsAbove() ?? [])
            .Select(method => $"{TypeNames.Of(method.ContainingType)}.{(method.AssociatedSymbol ?? method).Name}")
            .Select(name => PoolLines.GetValueOrDefault(name))
            .FirstOrDefault(role => role != PoolRole.None);

    /// <summary>What a call, a construction or a property access does.</summary>
    public Behaviour Of(IOperation call) =>
        call.Callee() is { } callee ? Of(callee, call.Instance()?.Unwrap().Type) : Behaviour.Unlisted;

    /// <param name="method">The method or accessor.</param>
    /// <param name="receiver">What it is called on. A <c>MemoryStream</c> does no I/O in what it inherits.</param>
    public Behaviour Of(IMethodSymbol method, ITypeSymbol? receiver = null)
    {
        if (method.ContainingType is not { } declaring)
            return Behaviour.Unlisted;
        ITypeSymbol type = receiver is INamedTypeSymbol { TypeKind: not TypeKind.Error } ? receiver : declaring;
        return _known.GetOrAdd((method.OriginalDefinition, type.OriginalDefinition), static key => Find(key.Item1, key.Item2));
    }

    /// <summary>The simple names of the types whose constructors behave so.</summary>
    public static IEnumerable<string> TypesThat(Behaviour behaviour) =>
        Lines.Where(line => line.Value == behaviour).Select(line => line.Key.Replace("..ctor", "").Split('.').Last());

    /// <summary>What the members of a type do, unless a line names them.</summary>
    public static Behaviour OfType(ITypeSymbol type) => FirstListed(
        type.AndBases().OfType<INamedTypeSymbol>().SelectMany(each => AndPrefixes(TypeNames.Of(each))), isText: false);

    private static Behaviour Find(IMethodSymbol method, ITypeSymbol receiver)
    {
        string member = (method.AssociatedSymbol ?? method).Name;
        string declaring = TypeNames.Of(method.ContainingType);

        string[] types = [.. receiver.AndBases().OfType<INamedTypeSymbol>().Select(TypeNames.Of), declaring];

        // Constructors are not inherited.
        IEnumerable<string> names = (method.MethodKind == MethodKind.Constructor ? [declaring] : types)
            .Select(type => $"{type}.{member}")
            .Append(AnyType + member)
            .Concat(types)
            .Concat(AndPrefixes(declaring));
        bool isText = method.Parameters.FirstOrDefault()?.Type.SpecialType
            is SpecialType.System_String or SpecialType.System_Object;
        return FirstListed(names, isText);
    }

    private static Behaviour FirstListed(IEnumerable<string> names, bool isText)
    {
        foreach (string name in names)
        {
            if (isText && Lines.TryGetValue(name + ForText, out Behaviour forText))
                return forText;
            if (Lines.TryGetValue(name, out Behaviour behaviour))
                return behaviour;
        }

        return Behaviour.Unlisted;
    }

    /// <summary>"A.B.C", "A.B" and "A".</summary>
    private static IEnumerable<string> AndPrefixes(string name)
    {
        for (int end = name.Length; end > 0; end = name.LastIndexOf('.', end - 1))
            yield return name.Substring(0, end);
    }

    private static ImmutableDictionary<string, TKind> Read<TKind>()
        where TKind : struct
    {
        using var reader = new StreamReader(typeof(Library).Assembly.GetManifestResourceStream("Library.txt"));
        ImmutableDictionary<string, TKind>.Builder lines = ImmutableDictionary.CreateBuilder<string, TKind>();
        string prefix = "";
        while (reader.ReadLine() is { } line)
        {
            string[] words = line.Split('#')[0].Split([' '], StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0)
                continue;
            if (words[0] == "in")
            {
                prefix = words.Length > 1 ? words[1] + "." : "";
                continue;
            }

            if (!Enum.TryParse(words[0], ignoreCase: true, out TKind kind))
                continue;
            foreach (string name in words.Skip(1))
                lines.Add(name.StartsWith(AnyType, StringComparison.Ordinal) ? name : prefix + name, kind);
        }

        return lines.ToImmutable();
    }
}
