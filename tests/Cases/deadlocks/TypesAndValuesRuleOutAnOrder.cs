// Each namespace has two orders that cannot meet, and a twin in which they can.
using System;

namespace SetterIsGivenFalse
{
    public sealed class Player
    {
        private readonly object _actions = new(), _output = new();

        private bool IsOn { set { if (value) lock (_actions) Console.Beep(); } }

        public void Fail() { lock (_output) IsOn = false; }

        public void Stop() { lock (_actions) lock (_output) Console.Beep(); }
    }
}

namespace SetterIsGivenTrue
{
    public sealed class Player
    {
        private readonly object _actions = new(), _output = new();

        private bool IsOn { set { if (value) lock (_actions) Console.Beep(); } }

        public void Start() { lock (_output) IsOn = true; } // expect: GFP204

        public void Stop() { lock (_actions) lock (_output) Console.Beep(); } // expect: GFP204
    }
}

namespace LockOfSiblingClasses
{
    public abstract class Worker
    {
        internal object Actions = new();

        public void Pause() { lock (Actions) Console.Beep(); }
    }

    public sealed class Decoder : Worker;

    public sealed class Downloader(Screen screen) : Worker
    {
        public void Close() { lock (Actions) screen.Clear(); }
    }

    public sealed class Screen(Decoder decoder)
    {
        private readonly object _device = new();

        public void Clear() { lock (_device) Console.Beep(); }

        public void Reset() { lock (_device) decoder.Pause(); }
    }
}

namespace LockOfAnySubclass
{
    public abstract class Worker
    {
        internal object Actions = new();

        public void Pause() { lock (Actions) Console.Beep(); }
    }

    public sealed class Downloader(Screen screen) : Worker
    {
        public void Close() { lock (Actions) screen.Clear(); } // expect: GFP204
    }

    public sealed class Screen(Worker worker)
    {
        private readonly object _device = new();

        public void Clear() { lock (_device) Console.Beep(); }

        public void Reset() { lock (_device) worker.Pause(); } // expect: GFP204
    }
}

namespace LocksOfBothSiblingsAreHeld
{
    public abstract class Decoder
    {
        internal object Codec = new();
    }

    public sealed class Video : Decoder;

    public sealed class Audio : Decoder;

    public sealed class Context(Video video, Audio audio)
    {
        private readonly object _format = new();

        public void Seek() { lock (video.Codec) lock (audio.Codec) lock (_format) Console.Beep(); } // expect: GFP204

        public void Read() { lock (_format) lock (video.Codec) Console.Beep(); } // expect: GFP204
    }
}

namespace TypeParameterCannotBeTheForm
{
    public abstract class Model { public virtual void Check() { } }

    public class Item : Model;

    public sealed class Table<T>(T item) where T : Item
    {
        private readonly object _rows = new();

        public void CheckRows() { lock (_rows) item.Check(); }
    }

    public sealed class Form(Table<Item> table) : Model
    {
        private readonly object _fields = new();

        public override void Check() { lock (_fields) table.CheckRows(); }
    }
}

namespace TypeParameterCanBeTheForm
{
    public abstract class Model { public virtual void Check() { } }

    public sealed class Table<T>(T item) where T : Model
    {
        private readonly object _rows = new();

        public void CheckRows() { lock (_rows) item.Check(); } // expect: GFP204

        public void Clear() { lock (_rows) Console.Beep(); }
    }

    public sealed class Form(Table<Model> table) : Model
    {
        private readonly object _fields = new();

        public override void Check() { lock (_fields) Console.Beep(); }

        public void Reset() { lock (_fields) table.Clear(); } // expect: GFP204
    }
}

namespace OnlyACatchLacksTheOuterLock
{
    public sealed class Chain
    {
        private readonly object _device = new(), _buffers = new();

        public void Close() { lock (_device) Drop(); }

        public void Open(Action open)
        {
            try { open(); }
            catch (InvalidOperationException) { Drop(); }
        }

        private void Drop() { lock (_buffers) lock (_device) Console.Beep(); }
    }
}

namespace AnOrdinaryCallerLacksTheOuterLock
{
    public sealed class Chain
    {
        private readonly object _device = new(), _buffers = new();

        public void Close() { lock (_device) Drop(); } // expect: GFP204

        public void Open() => Drop();

        private void Drop() { lock (_buffers) lock (_device) Console.Beep(); } // expect: GFP204
    }
}
