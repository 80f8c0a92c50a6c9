using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Finds a compilation's own types by name. It asks for no symbol, because after an edit the compiler has made none yet.
/// Immutable.
/// </summary>
internal sealed class ProjectOutline
{
    private readonly Dictionary<string, List<TypePart>> _byName = [], _byBase = [];
    private readonly HashSet<string> _delegates = ["Action", "Func", "Predicate", "Comparison", "Converter", "EventHandler"];
    private readonly ILookup<string, string> _aliases;
    private readonly HashSet<string> _otherNames;

    public ProjectOutline(Compilation compilation)
    {
        FileOutline[] files = [.. compilation.SyntaxTrees.Select(FileOutline.Of)];
        _aliases = files.SelectMany(file => file.Aliases).ToLookup(each => each.Type, each => each.Alias);
        Types = [.. files.SelectMany(file => file.Types)];
        _delegates.UnionWith(files.SelectMany(file => file.Delegates));
        _otherNames = [.. _aliases.SelectMany(aliases => aliases)];
        foreach (TypePart part in Types)
        {
            _byName.AddTo(part.Name, part);
            foreach (string name in part.BaseNames)
                _byBase.AddTo(name, part);
        }
    }

    public TypePart[] Types { get; }

    /// <summary>Whether a type in source has the name, or an alias does.</summary>
    public bool HasType(string name) => _byName.ContainsKey(name) || _otherNames.Contains(name);

    /// <summary>A part of the type with a name, if only one type seems to have it.</summary>
    public TypePart? OnlyNamed(string name, int arity)
    {
        if (!_byName.TryGetValue(name, out List<TypePart>? parts))
            return null;
        TypePart? only = null;
        foreach (TypePart part in parts)
        {
            if (part.Arity == arity && (only ??= part) != part && !part.MayBeOneWith(only))
                return null;
        }

        return only;
    }

    public bool MayBeDelegate(TypeSyntax? type) => type.SimpleName() is { } name && _delegates.Contains(name);

    /// <summary>The types that seem to derive from one, at any depth. Types of the same name are not told apart.</summary>
    public List<TypePart> Below(string type)
    {
        List<TypePart> found = [];
        HashSet<string> seen = [type];
        for (Queue<string> pending = new([type]); pending.Count > 0;)
        {
            string name = pending.Dequeue();
            List<TypePart> parts = _byBase.TryGetValue(name, out List<TypePart>? direct) ? direct : [];
            found.AddRange(parts);
            foreach (string next in parts.Select(part => part.Name).Concat(_aliases[name]).Where(seen.Add))
                pending.Enqueue(next);
        }

        return found;
    }
}
