"""Reading photographs and other pictures."""
