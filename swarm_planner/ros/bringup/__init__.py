"""What launch files use: arguments, behaviour trees and the goal sender. Of `ros`, it imports `common`, `messages`."""
